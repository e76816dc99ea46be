// The one scanner, which the client's thermometers and the proxy share.

#include "wattlet-ble.h"

// 30 ms of every 160, in units of 0.625 ms, which leaves Wi-Fi most of the air.
#define SCAN_INTERVAL 256
#define SCAN_WINDOW 48
// 30 ms of every 90: less than the half that coexistence gives Bluetooth, and out of step with Wi-Fi's beacons.
#define PROXY_SCAN_INTERVAL 144

static uint16_t scannedService;
// What the proxy wants, and what the running scan was started with.
static volatile uint8_t proxyScan, startedScan;
static Collector *volatile collect;

static void hear(const struct ble_gap_disc_desc *packet)
{
	uint8_t event[6 + BLE_HS_ADV_MAX_SZ];
	const uint8_t *end = packet->data + packet->length_data;
	// Types 2 and 3 are the public and the random identity of a bonded peer.
	Heard heard = {
		.address = packet->addr.val, .data = packet->data, .length = packet->length_data, .rssi = packet->rssi,
		.random = packet->addr.type & 1, .response = BLE_HCI_ADV_RPT_EVTYPE_SCAN_RSP == packet->event_type,
	};
	if (collect)
		collect(&heard, modMilliseconds());
	for (const uint8_t *field = packet->data; scannedService && (field < end) && field[0] && (field + field[0] < end); field += 1 + field[0]) {
		int length = field[0] - 3;
		if ((length < 1) || (length > BLE_HS_ADV_MAX_SZ) || (BLE_HS_ADV_TYPE_SVC_DATA_UUID16 != field[1]))
			continue;
		if (scannedService != (field[2] | (field[3] << 8)))
			continue;
		c_memcpy(event, packet->addr.val, 6);
		c_memcpy(event + 6, field + 4, length);
		wattlet_ble_post(kBleServiceData, 0, 0, event, 6 + length);
	}
}

static int onGapEvent(struct ble_gap_event *event, void *unused)
{
	if (BLE_GAP_EVENT_DISC == event->type)
		hear(&event->disc);
	return 0;
}

int wattlet_ble_keep_scanning(void)
{
	xSemaphoreTake(gBleAdvertisingLock, portMAX_DELAY);
	int mode = proxyScan, error = 0;
	struct ble_gap_disc_params parameters = {
		.itvl = mode ? PROXY_SCAN_INTERVAL : SCAN_INTERVAL, .window = SCAN_WINDOW, .passive = kScanActive != mode,
	};
	if (gBleHeld || (mode != startedScan))
		ble_gap_disc_cancel();
	startedScan = mode;
	if ((scannedService || mode) && !gBleHeld && !ble_gap_disc_active())
		error = ble_gap_disc(gBleAddressType, BLE_HS_FOREVER, &parameters, onGapEvent, NULL);
	xSemaphoreGive(gBleAdvertisingLock);
	return error;
}

// A failure is left to the next tending, as when NimBLE is not ready yet.
void wattlet_ble_scan_for_proxy(int mode, Collector *collector)
{
	collect = collector;
	proxyScan = mode;
	wattlet_ble_keep_scanning();
}

// (service)
void wattlet_ble_scan(xsMachine *the)
{
	scannedService = xsmcToInteger(xsArg(0));
	wattlet_ble_check(the, wattlet_ble_keep_scanning());
}
