// The access point, beside the station.

#include "../shared/wattlet-error.h"
#include "xsHost.h"

#include <string.h>

#include "esp_netif.h"
#include "esp_wifi.h"

#define MAX_CLIENTS 4

// Unless it is told of another, ESP-IDF's DHCP server names its own address as the DNS server.
static esp_err_t setAddress(esp_ip4_addr_t address)
{
	esp_netif_ip_info_t info = {.ip = address, .gw = address, .netmask = {ESP_IP4TOADDR(255, 255, 255, 0)}};
	esp_netif_t *netif = esp_netif_get_handle_from_ifkey("WIFI_AP_DEF");
	if (!netif)
		netif = esp_netif_create_default_wifi_ap();
	esp_netif_dhcps_stop(netif);
	esp_err_t error = esp_netif_set_ip_info(netif, &info);
	return error ? error : esp_netif_dhcps_start(netif);
}

// An interface can only be configured while it is enabled, and a station that is joining refuses that too.
// So the radio stops meanwhile, which also keeps it from beaconing before it has its password.
static esp_err_t restartRadio(wifi_config_t *config)
{
	esp_err_t error = esp_wifi_stop();
	if (error)
		return error;
	error = esp_wifi_set_mode(WIFI_MODE_APSTA);
	if (!error)
		error = esp_wifi_set_config(WIFI_IF_AP, config);
	if (error)
		esp_wifi_set_mode(WIFI_MODE_STA);
	esp_err_t started = esp_wifi_start();
	return error ? error : started;
}

static esp_ip4_addr_t getAddress(xsMachine *the, int argument)
{
	esp_ip4_addr_t address;
	if (ESP_OK != esp_netif_str_to_ip4(xsmcToString(xsArg(argument)), &address))
		xsRangeError("the access point's address is not valid");
	return address;
}

// (SSID, password or "", address)
void wattlet_start_access_point(xsMachine *the)
{
	wifi_config_t config = {.ap = {.channel = 1, .max_connection = MAX_CLIENTS, .beacon_interval = 100}};

	const char *text = xsmcToString(xsArg(0));
	size_t length = strlen(text);
	if (!length || (length > sizeof(config.ap.ssid)))
		xsRangeError("the access point's name needs 1 to 32 bytes");
	memcpy(config.ap.ssid, text, length);
	config.ap.ssid_len = length;

	text = xsmcToString(xsArg(1));
	length = strlen(text);
	if (length && ((length < 8) || (length >= sizeof(config.ap.password))))
		xsRangeError("the access point's password needs 8 to 63 bytes");
	memcpy(config.ap.password, text, length);
	config.ap.authmode = length ? WIFI_AUTH_WPA2_PSK : WIFI_AUTH_OPEN;
	config.ap.pairwise_cipher = length ? WIFI_CIPHER_TYPE_CCMP : WIFI_CIPHER_TYPE_NONE;

	esp_ip4_addr_t address = getAddress(the, 2);

	// Fails if the radio was never started.
	wifi_mode_t mode;
	esp_err_t error = esp_wifi_get_mode(&mode);
	if (!error)
		error = setAddress(address);
	if (!error)
		error = restartRadio(&config);
	wattlet_check(the, "cannot start the access point", error);
}

// (address)
void wattlet_move_access_point(xsMachine *the)
{
	wattlet_check(the, "cannot move the access point", setAddress(getAddress(the, 0)));
	// 0 is all guests. Each asks for a new address as it comes back.
	esp_wifi_deauth_sta(0);
}

void wattlet_stop_access_point(xsMachine *the)
{
	wattlet_check(the, "cannot stop the access point", esp_wifi_set_mode(WIFI_MODE_STA));
}
