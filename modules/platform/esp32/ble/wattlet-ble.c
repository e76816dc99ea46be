// Starts NimBLE, keeps the bonds, and carries events from its task to the XS task.

#include "wattlet-ble.h"
#include "../shared/wattlet-error.h"
#include "esp_bt.h"
#include "esp_wifi.h"
#include "nimble/nimble_port.h"
#include "nimble/nimble_port_freertos.h"
#include "nvs_flash/include/nvs.h"

// ESP-IDF's examples declare it themselves too.
void ble_store_config_init(void);

// The XS task's queue is short and shared, and a task that finds it full blocks, even the XS task itself.
#define MAX_WAITING_EVENTS 3
#define TEND_MS 1000
#define MAX_BONDS CONFIG_BT_NIMBLE_MAX_BONDS

typedef struct {
	int event, first, second, length;
	bool holdsPlace;
	uint8_t data[];
} Event;

xsMachine *gBleMachine;
uint8_t gBleAddressType;
SemaphoreHandle_t gBleAdvertisingLock;
volatile bool gBleHeld;
static struct ble_npl_callout tending;
static xsSlot handler, proxyHandler;
static SemaphoreHandle_t places;
static TaskHandle_t xsTask;
static ble_store_write_fn *writeToStore;

void wattlet_ble_call(xsMachine *the, int event, int first, int second, const void *data, int length)
{
	xsmcVars(4);
	xsmcSetInteger(xsVar(0), event & ~kBleProxied);
	xsmcSetInteger(xsVar(1), first);
	xsmcSetInteger(xsVar(2), second);
	xsmcSetArrayBuffer(xsVar(3), (void *)data, length);
	xsSlot *called = (event & kBleProxied) ? &proxyHandler : &handler;
	xsResult = xsCallFunction4(xsAccess(*called), xsGlobal, xsVar(0), xsVar(1), xsVar(2), xsVar(3));
}

static void deliver(void *machine, void *refcon, uint8_t *message, uint16_t messageLength)
{
	xsMachine *the = machine;
	Event *event = refcon;
	if (event->holdsPlace)
		xSemaphoreGive(places);
	xsBeginHost(the);
	wattlet_ble_call(the, event->event, event->first, event->second, event->data, event->length);
	xsEndHost(the);
	c_free(event);
}

void wattlet_ble_post(int kind, int first, int second, const void *data, int length)
{
	// NimBLE raises a few events inside a call from the XS task, which cannot wait for itself.
	bool holdsPlace = xTaskGetCurrentTaskHandle() != xsTask;
	if (holdsPlace && !xSemaphoreTake(places, (kBleServiceData == kind) ? 0 : portMAX_DELAY))
		return;
	Event *event = c_malloc(sizeof(Event) + length);
	if (event) {
		*event = (Event){ kind, first, second, length, holdsPlace };
		if (length)
			c_memcpy(event->data, data, length);
		if (!modMessagePostToMachine(gBleMachine, NULL, 0, deliver, event))
			return;
	}
	c_free(event);
	if (holdsPlace)
		xSemaphoreGive(places);
}

void wattlet_ble_check(xsMachine *the, int error)
{
	if (error)
		xsUnknownError("NimBLE error %d", error);
}

// ATT has no 32-bit UUIDs, and NimBLE writes one as 16 bytes into a buffer of 4. So it gets the long form.
void wattlet_ble_get_uuid(xsMachine *the, int argument, ble_uuid_any_t *uuid)
{
	uint8_t whole[16] = { 0xfb, 0x34, 0x9b, 0x5f, 0x80, 0x00, 0x00, 0x80, 0x00, 0x10 };
	void *bytes;
	xsUnsignedValue length;
	xsmcGetBufferReadable(xsArg(argument), &bytes, &length);
	if (4 == length) {
		c_memcpy(whole + 12, bytes, 4);
		bytes = whole;
		length = sizeof(whole);
	}
	wattlet_ble_check(the, ble_uuid_init_from_buf(uuid, bytes, length));
}

void wattlet_ble_hold(bool held)
{
	gBleHeld = held;
	wattlet_ble_keep_advertising();
	wattlet_ble_keep_scanning();
}

// NimBLE sets `bonded` after a pairing in which both sides asked for a bond, and when a stored key is used again.
bool wattlet_ble_is_bonded(uint16_t connection)
{
	struct ble_gap_conn_desc link;
	return !ble_gap_conn_find(connection, &link) && link.sec_state.encrypted && link.sec_state.bonded;
}

int wattlet_ble_replace_bond(uint16_t connection)
{
	struct ble_gap_conn_desc link;
	if (ble_gap_conn_find(connection, &link) || ble_store_util_delete_peer(&link.peer_id_addr))
		return BLE_GAP_REPEAT_PAIRING_IGNORE;
	return BLE_GAP_REPEAT_PAIRING_RETRY;
}

// NimBLE will not remove a bond while it advertises or scans. tend() resumes both.
int wattlet_ble_remove_bond(const ble_addr_t *peer)
{
	ble_gap_adv_stop();
	ble_gap_disc_cancel();
	return ble_gap_unpair(peer) ? ble_store_util_delete_peer(peer) : 0;
}

// Returns how many there are, the oldest first.
static int listBonds(ble_addr_t peers[MAX_BONDS])
{
	int count = 0;
	return ble_store_util_bonded_peers(peers, &count, MAX_BONDS) ? 0 : count;
}

static int onStoreFull(struct ble_store_status_event *event, void *unused)
{
	ble_addr_t peers[MAX_BONDS];
	if (BLE_STORE_EVENT_OVERFLOW != event->event_code)
		return 0;
	return listBonds(peers) ? wattlet_ble_remove_bond(&peers[0]) : BLE_HS_ESTORE_CAP;
}

static int onStoreWrite(int type, const union ble_store_value *value)
{
	// NimBLE pairs with any peripheral that asks for it. All its other records begin with their address.
	if (wattlet_ble_is_proxied((BLE_STORE_OBJ_TYPE_PEER_ADDR == type) ? &value->rpa_rec.peer_addr : &value->sec.peer_addr))
		return BLE_HS_ENOTSUP;
	int error = writeToStore(type, value);
	// Only a key is worth another's bond. A subscription that finds no room lasts as long as its connection.
	bool key = (BLE_STORE_OBJ_TYPE_OUR_SEC == type) || (BLE_STORE_OBJ_TYPE_PEER_SEC == type);
	return ((BLE_HS_ESTORE_CAP == error) && !key) ? 0 : error;
}

// NimBLE ends a scan when it stores a peer's identity key, and does not advertise while all connections are taken.
static void tend(struct ble_npl_event *unused)
{
	wattlet_ble_tend_server();
	wattlet_ble_keep_advertising();
	wattlet_ble_keep_scanning();
	ble_npl_callout_reset(&tending, ble_npl_time_ms_to_ticks32(TEND_MS));
}

static void onSync(void)
{
	// Only now, since NimBLE may set up its store again as it starts.
	if (onStoreWrite != ble_hs_cfg.store_write_cb) {
		writeToStore = ble_hs_cfg.store_write_cb;
		ble_hs_cfg.store_write_cb = onStoreWrite;
	}
	ble_npl_callout_reset(&tending, ble_npl_time_ms_to_ticks32(TEND_MS));
	ble_hs_id_infer_auto(0, &gBleAddressType);
	wattlet_ble_post(kBleReady, 0, 0, NULL, 0);
}

static void runHost(void *unused)
{
	nimble_port_run();
	nimble_port_freertos_deinit();
}

// (handler, as a central)
void wattlet_ble_start(xsMachine *the)
{
	if (gBleMachine)
		xsUnknownError("one role in a boot");
	places = xSemaphoreCreateCounting(MAX_WAITING_EVENTS, MAX_WAITING_EVENTS);
	gBleAdvertisingLock = xSemaphoreCreateMutex();
	if (!places || !gBleAdvertisingLock)
		xsUnknownError("no memory");
	// The two share one radio, so Wi-Fi must sleep in Bluetooth's time slices.
	esp_wifi_set_ps(WIFI_PS_MIN_MODEM);
	esp_err_t error = nimble_port_init();
	if (error)
		esp_wifi_set_ps(WIFI_PS_NONE);
	wattlet_check(the, "the controller did not start", error);
	gBleMachine = the;
	xsTask = xTaskGetCurrentTaskHandle();
	handler = xsArg(0);
	xsRemember(handler);

	ble_hs_cfg.sync_cb = onSync;
	ble_hs_cfg.store_status_cb = onStoreFull;
	ble_hs_cfg.sm_io_cap = BLE_HS_IO_NO_INPUT_OUTPUT;
	ble_hs_cfg.sm_sc = 1;
	ble_hs_cfg.sm_mitm = 0;
	ble_hs_cfg.sm_bonding = xsmcToBoolean(xsArg(1));
	// The identity key lets a phone be known again after it has changed its address.
	ble_hs_cfg.sm_our_key_dist = BLE_SM_PAIR_KEY_DIST_ENC | BLE_SM_PAIR_KEY_DIST_ID;
	ble_hs_cfg.sm_their_key_dist = BLE_SM_PAIR_KEY_DIST_ENC | BLE_SM_PAIR_KEY_DIST_ID;
	ble_store_config_init();
	ble_npl_callout_init(&tending, nimble_port_get_dflt_eventq(), tend, NULL);
	nimble_port_freertos_init(runHost);
}

// (handler)
void wattlet_ble_start_proxy(xsMachine *the)
{
	if (!gBleMachine)
		xsUnknownError("no role has been started");
	proxyHandler = xsArg(0);
	xsRemember(proxyHandler);
}

// NimBLE's variables become heap too, so nothing of it may be called afterwards.
void wattlet_ble_release(xsMachine *the)
{
	wattlet_check(the, "cannot release Bluetooth's memory", esp_bt_mem_release(ESP_BT_MODE_BTDM));
}

void wattlet_ble_count_bonds(xsMachine *the)
{
	int count = 0;
	wattlet_ble_check(the, ble_store_util_count(BLE_STORE_OBJ_TYPE_OUR_SEC, &count));
	xsmcSetInteger(xsResult, count);
}

void wattlet_ble_forget_bonds(xsMachine *the)
{
	nvs_handle_t store;
	if (gBleMachine) {
		ble_addr_t peers[MAX_BONDS];
		wattlet_ble_drop_peers(true);
		// ble_store_clear alone leaves each phone's address behind, in the store and in the controller.
		for (int left = listBonds(peers); left > 0; left--)
			wattlet_ble_remove_bond(&peers[left - 1]);
		wattlet_ble_check(the, ble_store_clear());
	}
	// The name is ble_store_nvs.c's.
	else if (ESP_OK == nvs_open("nimble_bond", NVS_READWRITE, &store)) {
		nvs_erase_all(store);
		nvs_commit(store);
		nvs_close(store);
	}
}
