// The station of ESP-IDF's Wi-Fi, and the events of the whole radio. driver.ts says what each function promises.

#include "../shared/wattlet-error.h"
#include "xsHost.h"

#include <string.h>

#include "esp_event.h"
#include "esp_netif.h"
#include "esp_netif_net_stack.h"
#include "esp_wifi.h"
#include "lwip/etharp.h"

// The event loop may itself be waiting for the XS task.
#define POST_TIMEOUT_MS 1000

// As in driver.ts.
enum { kWiFiMark, kWiFiAssociated, kWiFiAddress, kWiFiDisconnected, kWiFiScanned, kWiFiGuests };

static ESP_EVENT_DEFINE_BASE(WATTLET_WIFI_MARK);

static xsMachine *gMachine;
static xsSlot gHandler;
static esp_netif_t *gStation;
// A bit for each association id on the access point.
static volatile uint32_t gGuests;
// Anyone can come and go on an open access point, so one message stands for all of that.
static volatile bool gGuestsWaiting;

static void deliver(void *machine, void *refcon, uint8_t *message, uint16_t messageLength)
{
	xsMachine *the = machine;
	int event = (uintptr_t)refcon & 0xff, number = (uintptr_t)refcon >> 8;
	if (kWiFiGuests == event) {
		gGuestsWaiting = false;
		number = __builtin_popcount(gGuests);
	}
	xsBeginHost(the);
	xsmcVars(2);
	xsmcSetInteger(xsVar(0), event);
	xsmcSetInteger(xsVar(1), number);
	xsCallFunction2(xsAccess(gHandler), xsUndefined, xsVar(0), xsVar(1));
	xsEndHost(the);
}

// The driver does not try again by itself, so a join or a scan adds at most five messages to the XS task's queue.
static void post(int event, uint16_t number)
{
	modMessagePostToMachine(gMachine, NULL, 0, deliver, (void *)(uintptr_t)(event | (number << 8)));
}

static void setGuests(uint32_t guests)
{
	gGuests = guests;
	if (gGuestsWaiting)
		return;
	gGuestsWaiting = true;
	post(kWiFiGuests, 0);
}

static void onEvent(void *unused, esp_event_base_t base, int32_t id, void *data)
{
	if (WATTLET_WIFI_MARK == base)
		post(kWiFiMark, id);
	else if (IP_EVENT == base)
		post(kWiFiAddress, 0);
	else if (WIFI_EVENT_STA_CONNECTED == id)
		post(kWiFiAssociated, 0);
	else if (WIFI_EVENT_STA_DISCONNECTED == id)
		post(kWiFiDisconnected, ((wifi_event_sta_disconnected_t *)data)->reason);
	else if (WIFI_EVENT_SCAN_DONE == id)
		post(kWiFiScanned, 0);
	else if (WIFI_EVENT_AP_STACONNECTED == id)
		setGuests(gGuests | (1u << (((wifi_event_ap_staconnected_t *)data)->aid & 31)));
	else if (WIFI_EVENT_AP_STADISCONNECTED == id)
		setGuests(gGuests & ~(1u << (((wifi_event_ap_stadisconnected_t *)data)->aid & 31)));
	else if (WIFI_EVENT_AP_STOP == id)
		setGuests(0);
}

static void check(xsMachine *the, esp_err_t error)
{
	wattlet_check(the, "Wi-Fi", error);
}

// (handler)
void wattlet_wifi_start(xsMachine *the)
{
	wifi_init_config_t config = WIFI_INIT_CONFIG_DEFAULT();
	config.nvs_enable = false;
	if (gMachine)
		xsUnknownError("Wi-Fi has been started");
	gMachine = the;
	gHandler = xsArg(0);
	xsRemember(gHandler);

	check(the, esp_netif_init());
	check(the, esp_event_loop_create_default());
	// Before our handlers, so that an interface is up or down by the time that we hear of it.
	gStation = esp_netif_create_default_wifi_sta();
	check(the, esp_wifi_init(&config));
	check(the, esp_event_handler_register(WIFI_EVENT, ESP_EVENT_ANY_ID, onEvent, NULL));
	check(the, esp_event_handler_register(IP_EVENT, IP_EVENT_STA_GOT_IP, onEvent, NULL));
	check(the, esp_event_handler_register(WATTLET_WIFI_MARK, ESP_EVENT_ANY_ID, onEvent, NULL));
	check(the, esp_wifi_set_storage(WIFI_STORAGE_RAM));
	check(the, esp_wifi_set_mode(WIFI_MODE_STA));
	check(the, esp_wifi_start());
	// Asleep, it would hear a command only after the router's next DTIM beacon. Bluetooth turns this back.
	check(the, esp_wifi_set_ps(WIFI_PS_NONE));
}

// (number)
void wattlet_wifi_mark(xsMachine *the)
{
	check(the, esp_event_post(WATTLET_WIFI_MARK, xsmcToInteger(xsArg(0)), NULL, 0, pdMS_TO_TICKS(POST_TIMEOUT_MS)));
}

// A text that fills its field has no terminator there.
static bool copyText(xsMachine *the, int argument, uint8_t *field, size_t size)
{
	const char *text = xsmcToString(xsArg(argument));
	size_t length = strlen(text);
	if (length <= size)
		memcpy(field, text, length);
	return length <= size;
}

// (SSID, passphrase). With a passphrase, the driver takes nothing weaker than WPA2.
void wattlet_wifi_connect(xsMachine *the)
{
	wifi_config_t config = {.sta = {
		.scan_method = WIFI_ALL_CHANNEL_SCAN,
		.sort_method = WIFI_CONNECT_AP_BY_SIGNAL,
		.sae_pwe_h2e = WPA3_SAE_PWE_BOTH,
	}};
	esp_err_t error = ESP_ERR_INVALID_SIZE;
	// Forgets a fixed address. DHCP itself begins once the station is associated.
	esp_netif_dhcpc_start(gStation);
	if (copyText(the, 0, config.sta.ssid, sizeof(config.sta.ssid))
			&& copyText(the, 1, config.sta.password, sizeof(config.sta.password)))
		error = esp_wifi_set_config(WIFI_IF_STA, &config);
	xsmcSetInteger(xsResult, error ? error : esp_wifi_connect());
}

void wattlet_wifi_disconnect(xsMachine *the)
{
	esp_wifi_disconnect();
}

static esp_ip4_addr_t getAddress(xsMachine *the, int argument)
{
	return (esp_ip4_addr_t){esp_ip4addr_aton(xsmcToString(xsArg(argument)))};
}

// On lwIP's task. Only a query leaves an entry for the answer, which a station without an address would drop.
static esp_err_t probe(void *address)
{
	struct netif *netif = esp_netif_get_netif_impl(gStation);
	struct eth_addr *owner;
	const ip4_addr_t *unused;
	if (!netif || !netif_is_up(netif))
		return ESP_FAIL;
	// An access point may answer for the station itself, from an earlier connection.
	if (etharp_find_addr(netif, address, &owner, &unused) >= 0)
		return memcmp(owner, netif->hwaddr, ETH_HWADDR_LEN) ? ESP_OK : ESP_FAIL;
	etharp_query(netif, address, NULL);
	return ESP_FAIL;
}

// (address)
void wattlet_wifi_probe(xsMachine *the)
{
	ip4_addr_t address = {getAddress(the, 0).addr};
	xsmcSetBoolean(xsResult, ESP_OK == esp_netif_tcpip_exec(probe, &address));
}

// (address, netmask, gateway, DNS, second DNS). Setting the address raises its event, and clears the DNS servers.
void wattlet_wifi_fix_address(xsMachine *the)
{
	esp_netif_ip_info_t info = {.ip = getAddress(the, 0), .netmask = getAddress(the, 1), .gw = getAddress(the, 2)};
	esp_netif_dhcpc_stop(gStation);
	check(the, esp_netif_set_ip_info(gStation, &info));
	for (int type = ESP_NETIF_DNS_MAIN; type <= ESP_NETIF_DNS_BACKUP; type++) {
		esp_netif_dns_info_t server = {.ip = {.u_addr.ip4 = getAddress(the, 3 + type), .type = ESP_IPADDR_TYPE_V4}};
		check(the, esp_netif_set_dns_info(gStation, type, &server));
	}
}

// (the netmask in place of the address)
void wattlet_wifi_address(xsMachine *the)
{
	esp_netif_ip_info_t info;
	char text[sizeof("255.255.255.255")];
	// A fixed address outlasts its connection.
	if (gStation && esp_netif_is_netif_up(gStation) && !esp_netif_get_ip_info(gStation, &info) && info.ip.addr)
		xsmcSetString(xsResult, esp_ip4addr_ntoa(xsmcTest(xsArg(0)) ? &info.netmask : &info.ip, text, sizeof(text)));
}

void wattlet_wifi_signal(xsMachine *the)
{
	wifi_ap_record_t network;
	if (!esp_wifi_sta_get_ap_info(&network))
		xsmcSetInteger(xsResult, network.rssi);
}

void wattlet_wifi_scan(xsMachine *the)
{
	check(the, esp_wifi_scan_start(NULL, false));
}

void wattlet_wifi_stop_scan(xsMachine *the)
{
	esp_wifi_scan_stop();
}

void wattlet_wifi_next_found(xsMachine *the)
{
	wifi_ap_record_t found;
	if (esp_wifi_scan_get_ap_record(&found))
		return;
	uint8_t bytes[2 + sizeof(found.ssid)] = {found.rssi, WIFI_AUTH_OPEN != found.authmode};
	size_t length = strnlen((char *)found.ssid, sizeof(found.ssid));
	memcpy(bytes + 2, found.ssid, length);
	xsmcSetArrayBuffer(xsResult, bytes, 2 + length);
}

void wattlet_wifi_forget_found(xsMachine *the)
{
	esp_wifi_clear_ap_list();
}
