// Carries calls to lwIP's task, and its events back to the XS task.

#include "wattlet-socket.h"

#include "esp_netif.h"
#include "esp_system.h"
#include "lwip/priv/tcpip_priv.h"
#include "lwip/timeouts.h"

#define RETRY_MS 10

typedef struct {
	struct tcpip_api_call_data call;
	SocketJob job;
	Socket *socket;
	void *data;
	int number;
} Call;

static xsMachine *gMachine;
// Changed by the XS task alone.
static Socket *gWatched;
// Changed by lwIP's task alone. One message serves all sockets, so they cannot fill the XS task's queue.
static bool gWaking;

static err_t runCall(struct tcpip_api_call_data *data)
{
	Call *call = (Call *)data;
	call->number = call->job(call->socket, call->data, call->number);
	return ERR_OK;
}

int wattlet_in_lwip(SocketJob job, Socket *socket, void *data, int number)
{
	Call call = {.job = job, .socket = socket, .data = data, .number = number};
	tcpip_api_call(runCall, &call.call);
	return call.number;
}

static int collect(Socket *first, void *data, int number)
{
	gWaking = false;
	for (Socket *socket = first; socket; socket = socket->next) {
		socket->due = socket->raised;
		socket->raised = 0;
	}
	return 0;
}

static void deliverNext(xsMachine *the, Socket *socket)
{
	int event = 0;
	while (!(socket->due & (1 << event)))
		event++;
	socket->due &= ~(1 << event);

	xsBeginHost(the);
	if (socket->kind->deliver)
		socket->kind->deliver(the, socket);
	else {
		int number = wattlet_in_lwip(socket->kind->measure, socket, NULL, event);
		if ((number >= 0) && socket->callbacks[event]) {
			xsmcSetInteger(xsResult, number);
			xsCallFunction1(xsReference(socket->callbacks[event]), socket->root, xsResult);
		}
	}
	xsEndHost(the);
}

// What is raised meanwhile waits for the next message, so that an upload cannot keep the timers from running.
static void deliverAll(void *machine, void *refcon, uint8_t *message, uint16_t messageLength)
{
	wattlet_in_lwip(collect, gWatched, NULL, 0);
	for (Socket *socket = gWatched; socket;) {
		if (!socket->due)
			socket = socket->next;
		else {
			deliverNext(machine, socket);
			// A callback may close any socket.
			socket = gWatched;
		}
	}
}

// The post that never blocks: the XS task may be waiting for this one.
static void wake(void *unused)
{
	if (gWaking)
		return;
	sys_untimeout(wake, NULL);
	gWaking = !modMessagePostToMachineFromISR(gMachine, deliverAll, NULL);
	// Without memory lwIP sets no timer, and does not tell. The next event then tries again.
	if (!gWaking)
		sys_timeout(RETRY_MS, wake, NULL);
}

void wattlet_socket_raise(Socket *socket, int event)
{
	socket->raised |= 1 << event;
	wake(NULL);
}

bool wattlet_heap_below(uint32_t level)
{
	return esp_get_free_heap_size() < level;
}

Socket *wattlet_socket_new(xsMachine *the, const SocketKind *kind, size_t size)
{
	// An interface need not have an address yet.
	if (!esp_netif_get_nr_of_ifs())
		xsUnknownError("no network");
	Socket *socket = c_calloc(1, size);
	if (!socket)
		xsUnknownError("no memory for a socket");
	if (!gMachine)
		gMachine = the;
	socket->kind = kind;
	return socket;
}

void wattlet_socket_own(xsMachine *the, Socket *socket, xsSlot *object)
{
	xsmcSetHostData(*object, socket);
	xsSetHostHooks(*object, (xsHostHooks *)&socket->kind->hooks);
}

void wattlet_socket_open(xsMachine *the, SocketJob job, Socket *socket, void *data, int number)
{
	wattlet_socket_own(the, socket, &xsThis);
	int error = wattlet_in_lwip(job, socket, data, number);
	if (!error)
		return;
	wattlet_socket_close(the);
	xsUnknownError((ERR_USE == error) ? "the port is in use" : "no socket is free");
}

Socket *wattlet_socket_of(xsMachine *the, xsSlot *object, const SocketKind *kind)
{
	Socket *socket = xsmcGetHostDataValidate(*object, (void *)&kind->hooks);
	if (!socket)
		xsUnknownError("the socket is closed");
	return socket;
}

void wattlet_socket_watch(xsMachine *the, Socket *socket, xsSlot *root)
{
	socket->root = *root;
	xsRemember(socket->root);
	socket->watched = true;
	// The oldest is served first.
	Socket **link = &gWatched;
	while (*link)
		link = &(*link)->next;
	socket->next = NULL;
	*link = socket;
}

void wattlet_socket_free(xsMachine *the, Socket *socket)
{
	if (socket->watched) {
		Socket **link = &gWatched;
		while (*link != socket)
			link = &(*link)->next;
		*link = socket->next;
		xsForget(socket->root);
	}
	if (socket->kind->release)
		wattlet_in_lwip(socket->kind->release, socket, NULL, 0);
	c_free(socket);
}

void wattlet_socket_destructor(void *data)
{
	if (data)
		wattlet_socket_free(gMachine, data);
}

void wattlet_socket_mark(xsMachine *the, void *data, xsMarkRoot markRoot)
{
	Socket *socket = data;
	for (int event = 0; socket && (event < kSocketEvents); event++)
		if (socket->callbacks[event])
			markRoot(the, socket->callbacks[event]);
}

void wattlet_socket_close(xsMachine *the)
{
	Socket *socket = xsmcGetHostData(xsThis);
	xsmcSetHostData(xsThis, NULL);
	wattlet_socket_destructor(socket);
}

int wattlet_socket_number(xsMachine *the, xsSlot *value, int most)
{
	int number = xsmcToInteger(*value);
	if ((number < 0) || (number > most))
		xsRangeError("not from 0 to %d", most);
	return number;
}

ip_addr_t wattlet_socket_address(xsMachine *the, xsSlot *text)
{
	ip_addr_t address;
	if (!ipaddr_aton(xsmcToString(*text), &address))
		xsRangeError("invalid address");
	return address;
}
