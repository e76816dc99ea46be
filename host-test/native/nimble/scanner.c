// Gives the proxy's batcher what NimBLE's scan would, and notes what it asks of the scanner.

#include "../../../modules/platform/esp32/ble/wattlet-ble.h"

static int mode;
static Collector *collect;

void wattlet_ble_scan_for_proxy(int wanted, Collector *collector) { mode = wanted, collect = collector; }
void host_scan_mode(xsMachine *the) { xsmcSetInteger(xsResult, mode); }

// A copy of its own size, so that the sanitizer sees a read past its end.
static uint8_t *copyOf(xsMachine *the, int argument, xsUnsignedValue *length)
{
	void *bytes;
	xsmcGetBufferReadable(xsArg(argument), &bytes, length);
	uint8_t *copy = malloc(*length);
	return *length ? memcpy(copy, bytes, *length) : copy;
}

// (address, data, rssi, random, response, now)
void host_hear(xsMachine *the)
{
	xsUnsignedValue length;
	uint8_t *address = copyOf(the, 0, &length), *data = copyOf(the, 1, &length);
	Heard heard = {
		.address = address, .data = data, .length = length, .rssi = xsmcToInteger(xsArg(2)),
		.random = xsmcToBoolean(xsArg(3)), .response = xsmcToBoolean(xsArg(4)),
	};
	if (collect)
		collect(&heard, xsmcToInteger(xsArg(5)));
	free(address);
	free(data);
}

void wattlet_ble_start_proxy(xsMachine *the) {}
