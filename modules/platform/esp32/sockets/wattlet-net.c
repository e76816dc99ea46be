// The C of the SDK's "net" module. Its own looks names up from outside lwIP's task, and cannot tell the station's
// address to mDNS while the access point is on.

#include "wattlet-socket.h"

#include <string.h>

#include "esp_netif.h"
#include "lwip/dns.h"

typedef struct {
	Socket socket;
	// Empty if the name was not found.
	char address[IPADDR_STRLEN_MAX];
	char name[];
} Lookup;

static void onAnswer(const char *name, const ip_addr_t *address, void *context)
{
	Lookup *lookup = context;
	if (address)
		ipaddr_ntoa_r(address, lookup->address, sizeof(lookup->address));
	wattlet_socket_raise(context, kSocketReadable);
}

static int ask(Socket *socket, void *name, int number)
{
	ip_addr_t address;
	err_t error = dns_gethostbyname(name, &address, onAnswer, socket);
	if (ERR_INPROGRESS != error)
		onAnswer(name, error ? NULL : &address, socket);
	return 0;
}

static void deliver(xsMachine *the, Socket *socket)
{
	Lookup *lookup = (Lookup *)socket;
	xsmcVars(3);
	xsVar(0) = xsAccess(socket->root);
	xsmcSetString(xsVar(1), lookup->name);
	if (lookup->address[0])
		xsmcSetString(xsVar(2), lookup->address);
	wattlet_socket_free(the, socket);
	xsCallFunction2(xsVar(0), xsUndefined, xsVar(1), xsVar(2));
}

static const SocketKind kind = {.deliver = deliver};

// (name, callback)
void xs_net_resolve(xsMachine *the)
{
	const char *name = xsmcToString(xsArg(0));
	Lookup *lookup = (Lookup *)wattlet_socket_new(the, &kind, sizeof(Lookup) + strlen(name) + 1);
	strcpy(lookup->name, name);
	wattlet_socket_watch(the, &lookup->socket, &xsArg(1));
	wattlet_in_lwip(ask, &lookup->socket, lookup->name, 0);
}

// ("IP", which is all that mDNS asks). Always the station's, and undefined while it has none.
void xs_net_get(xsMachine *the)
{
	if (strcmp(xsmcToString(xsArg(0)), "IP"))
		return;
	esp_netif_ip_info_t info;
	char text[IP4ADDR_STRLEN_MAX];
	esp_netif_t *station = esp_netif_get_handle_from_ifkey("WIFI_STA_DEF");
	if (station && (ESP_OK == esp_netif_get_ip_info(station, &info)) && info.ip.addr)
		xsmcSetString(xsResult, esp_ip4addr_ntoa(&info.ip, text, sizeof(text)));
}
