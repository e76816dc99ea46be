// The peripheral: advertising, connections, and notifications to those who have subscribed.

#include "wattlet-ble-table.h"

#define ONLY_BONDED 256
// Notifications leave this many buffers for answers and pairing.
#define SPARE_BUFFERS 6
// 100 to 150 ms, in units of 0.625 ms, which leaves Wi-Fi most of the air.
#define INTERVAL_MIN 160
#define INTERVAL_MAX 240

typedef struct {
	volatile bool open, awaitsConfirmation;
	volatile uint16_t connection;
} Link;

static Link links[MAX_LINKS];
static volatile bool advertising;

static int onGapEvent(struct ble_gap_event *event, void *unused);

static int findLink(uint16_t connection)
{
	for (int index = 0; index < MAX_LINKS; index++)
		if (links[index].open && (links[index].connection == connection))
			return index;
	return -1;
}

// Espressif's NimBLE reports a connection only after it has read the peer's features, so other events can come first.
static int openLink(uint16_t connection)
{
	int found = findLink(connection);
	if ((found < 0) && ble_gap_conn_find(connection, NULL))
		return -1;
	for (int index = 0; (found < 0) && (index < MAX_LINKS); index++)
		if (!links[index].open) {
			links[index].connection = connection;
			links[index].awaitsConfirmation = false;
			links[index].open = true;
			found = index;
		}
	return found;
}

int wattlet_ble_count_peers(void)
{
	int count = 0;
	for (int index = 0; index < MAX_LINKS; index++)
		count += links[index].open;
	return count;
}

static void reportPeers(void)
{
	int connected = 0, bonded = 0;
	for (int index = 0; index < MAX_LINKS; index++)
		if (links[index].open) {
			connected++;
			bonded += wattlet_ble_is_bonded(links[index].connection);
		}
	wattlet_ble_post(kBlePeers, connected, bonded, NULL, 0);
}

// It fails while all connections are taken, and is tried again when one ends.
void wattlet_ble_keep_advertising(void)
{
	struct ble_gap_adv_params parameters = {
		.conn_mode = BLE_GAP_CONN_MODE_UND, .disc_mode = BLE_GAP_DISC_MODE_GEN, .itvl_min = INTERVAL_MIN, .itvl_max = INTERVAL_MAX,
	};
	xSemaphoreTake(gBleAdvertisingLock, portMAX_DELAY);
	bool wanted = advertising && !gBleHeld, active = ble_gap_adv_active();
	if (wanted && !active)
		ble_gap_adv_start(gBleAddressType, NULL, BLE_HS_FOREVER, &parameters, onGapEvent, NULL);
	else if (active && !wanted)
		ble_gap_adv_stop();
	xSemaphoreGive(gBleAdvertisingLock);
}

static void subscribe(int link, uint16_t handle, bool notify, bool indicate)
{
	for (Attribute *each = gBleAttributes; each; each = each->next)
		if ((kCharacteristic == each->level) && (each->handle == handle)) {
			each->notifying = (each->notifying & ~(1 << link)) | (notify << link);
			each->indicating = (each->indicating & ~(1 << link)) | (indicate << link);
		}
}

static void closeLink(uint16_t connection)
{
	int link = findLink(connection);
	if (link < 0)
		return;
	for (Attribute *each = gBleAttributes; each; each = each->next) {
		each->notifying &= ~(1 << link);
		each->indicating &= ~(1 << link);
	}
	links[link].open = false;
}

static int onGapEvent(struct ble_gap_event *event, void *unused)
{
	int link;
	switch (event->type) {
		// EAGAIN stands for DISCONNECT, if it broke before it was reported. It can outlive any other failure.
		case BLE_GAP_EVENT_CONNECT:
			if (BLE_HS_EAGAIN == event->connect.status)
				closeLink(event->connect.conn_handle);
			else
				openLink(event->connect.conn_handle);
			break;
		case BLE_GAP_EVENT_DISCONNECT:
			closeLink(event->disconnect.conn.conn_handle);
			break;
		case BLE_GAP_EVENT_ADV_COMPLETE:
			wattlet_ble_keep_advertising();
			return 0;
		case BLE_GAP_EVENT_ENC_CHANGE:
			if (wattlet_ble_is_bonded(event->enc_change.conn_handle))
				openLink(event->enc_change.conn_handle);
			else if (!event->enc_change.status)
				ble_gap_terminate(event->enc_change.conn_handle, BLE_ERR_AUTH_FAIL);
			break;
		case BLE_GAP_EVENT_REPEAT_PAIRING:
			if (ble_hs_cfg.sm_bonding)
				return wattlet_ble_replace_bond(event->repeat_pairing.conn_handle);
			ble_gap_terminate(event->repeat_pairing.conn_handle, BLE_ERR_AUTH_FAIL);
			return BLE_GAP_REPEAT_PAIRING_IGNORE;
		case BLE_GAP_EVENT_SUBSCRIBE:
			if ((link = openLink(event->subscribe.conn_handle)) >= 0)
				subscribe(link, event->subscribe.attr_handle, event->subscribe.cur_notify, event->subscribe.cur_indicate);
			return 0;
		// Status 0 is only "sent", and comes on the task that sent it.
		case BLE_GAP_EVENT_NOTIFY_TX:
			if (event->notify_tx.indication && event->notify_tx.status && ((link = findLink(event->notify_tx.conn_handle)) >= 0))
				links[link].awaitsConfirmation = false;
			return 0;
		default:
			return 0;
	}
	reportPeers();
	wattlet_ble_keep_advertising();
	return 0;
}

// Some versions of NimBLE say nothing of a connection that breaks before they have reported it.
void wattlet_ble_tend_server(void)
{
	for (int index = 0; index < MAX_LINKS; index++)
		if (links[index].open && ble_gap_conn_find(links[index].connection, NULL)) {
			closeLink(links[index].connection);
			reportPeers();
		}
}

void wattlet_ble_stop_advertising(xsMachine *the)
{
	advertising = false;
	wattlet_ble_keep_advertising();
}

void wattlet_ble_clear(xsMachine *the)
{
	xsmcSetFalse(xsResult);
	if (wattlet_ble_count_peers() || wattlet_ble_is_client_busy())
		return;
	// NimBLE's own services abort if they are added while it advertises or scans.
	wattlet_ble_hold(true);
	if (wattlet_ble_empty_table()) {
		advertising = false;
		xsmcSetTrue(xsResult);
	}
	else
		wattlet_ble_hold(false);
}

// (data, scan response)
void wattlet_ble_advertise(xsMachine *the)
{
	void *bytes;
	xsUnsignedValue length;
	xsmcGetBufferReadable(xsArg(0), &bytes, &length);
	wattlet_ble_check(the, ble_gap_adv_set_data(bytes, length));
	xsmcGetBufferReadable(xsArg(1), &bytes, &length);
	wattlet_ble_check(the, ble_gap_adv_rsp_set_data(bytes, length));
	advertising = true;
	wattlet_ble_keep_advertising();
}

static bool send(Link *link, uint16_t handle, bool indicate, void *bytes, int length)
{
	int room = ble_att_mtu(link->connection) - 3;
	if (room < 0)
		return true;
	if ((indicate && link->awaitsConfirmation) || (os_msys_num_free() <= SPARE_BUFFERS))
		return false;
	// NimBLE frees the buffer, whatever the outcome.
	struct os_mbuf *buffer = ble_hs_mbuf_from_flat(bytes, (length > room) ? room : length);
	if (!buffer)
		return false;
	if (!indicate)
		return BLE_HS_ENOMEM != ble_gatts_notify_custom(link->connection, handle, buffer);
	link->awaitsConfirmation = true;
	int error = ble_gatts_indicate_custom(link->connection, handle, buffer);
	if (error)
		link->awaitsConfirmation = false;
	return BLE_HS_ENOMEM != error;
}

// (tag, bytes)
void wattlet_ble_notify(xsMachine *the)
{
	int tag = xsmcToInteger(xsArg(0));
	bool served = true;
	void *bytes;
	xsUnsignedValue length;
	xsmcGetBufferReadable(xsArg(1), &bytes, &length);
	Attribute *value = gBleAttributes;
	while (value && ((kCharacteristic != value->level) || (value->tag != tag)))
		value = value->next;
	for (int index = 0; value && (index < MAX_LINKS); index++) {
		Link *link = &links[index];
		if (!link->open || !((value->notifying | value->indicating) & (1 << index)))
			continue;
		if (!(value->properties & ONLY_BONDED) || wattlet_ble_is_bonded(link->connection))
			served &= send(link, value->handle, !(value->notifying & (1 << index)), bytes, length);
	}
	xsmcSetBoolean(xsResult, served);
}

// Without this bit in its pairing response, NimBLE stores no keys and never marks the link as bonded.
void wattlet_ble_allow_bonding(xsMachine *the)
{
	ble_hs_cfg.sm_bonding = xsmcToBoolean(xsArg(0));
}

void wattlet_ble_drop_peers(bool bondedToo)
{
	for (int index = 0; index < MAX_LINKS; index++)
		if (links[index].open && (bondedToo || !wattlet_ble_is_bonded(links[index].connection)))
			ble_gap_terminate(links[index].connection, BLE_ERR_REM_USER_CONN_TERM);
}

void wattlet_ble_drop_unbonded(xsMachine *the)
{
	wattlet_ble_drop_peers(false);
}
