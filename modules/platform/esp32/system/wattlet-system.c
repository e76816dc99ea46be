// Small ESP-IDF calls that the Moddable SDK does not offer.

#include "xsmc.h"
#include "xsHost.h"

#include <stdio.h>

#include "esp_heap_caps.h"
#include "esp_mac.h"
#include "esp_random.h"
#include "esp_rom_sys.h"
#include "esp_system.h"

void wattlet_delay_microseconds(xsMachine *the)
{
	esp_rom_delay_us(xsmcToInteger(xsArg(0)));
}

// The generator is only truly random while a radio is on.
void wattlet_fill_random(xsMachine *the)
{
	void *bytes;
	xsUnsignedValue length;
	xsmcGetBufferWritable(xsArg(0), &bytes, &length);
	esp_fill_random(bytes, length);
}

void wattlet_free_heap(xsMachine *the)
{
	xsmcSetInteger(xsResult, heap_caps_get_free_size(MALLOC_CAP_8BIT));
}

// The SDK can only tell it once the radio is on.
void wattlet_read_mac(xsMachine *the)
{
	uint8_t mac[6];
	char text[13];
	if (ESP_OK != esp_read_mac(mac, ESP_MAC_WIFI_STA))
		xsUnknownError("no MAC address");
	snprintf(text, sizeof(text), "%02x%02x%02x%02x%02x%02x", mac[0], mac[1], mac[2], mac[3], mac[4], mac[5]);
	xsmcSetString(xsResult, text);
}

// The SDK's System.restart comes with a provider that opens every IO module.
void wattlet_restart(xsMachine *the)
{
	esp_restart();
}
