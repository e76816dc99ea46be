// The central: connections and pairing.

#include "wattlet-ble-client.h"
#include "esp_random.h"

static Link links[MAX_LINKS];
static int lastId;
static volatile bool connecting;
static volatile uint8_t connectingFor;

static int onGapEvent(struct ble_gap_event *event, void *unused);

static Link *findLink(uint16_t connection)
{
	for (int index = 0; index < MAX_LINKS; index++)
		if (links[index].open && (links[index].connection == connection))
			return &links[index];
	return NULL;
}

static Link *findById(int id)
{
	for (int index = 0; index < MAX_LINKS; index++)
		if (links[index].open && (links[index].id == id))
			return &links[index];
	return NULL;
}

void wattlet_ble_report(int event, uint16_t connection, int number, const void *bytes, int length)
{
	Link *link = findLink(connection);
	if (link)
		wattlet_ble_post(event | link->owner, link->id, number, bytes, length);
}

Link *wattlet_ble_get_link(xsMachine *the)
{
	Link *link = findById(xsmcToInteger(xsArg(0)));
	if (!link)
		xsUnknownError("not connected");
	return link;
}

static void getAddress(xsMachine *the, ble_addr_t *address)
{
	void *bytes;
	xsUnsignedValue length;
	address->type = xsmcToBoolean(xsArg(1)) ? BLE_ADDR_RANDOM : BLE_ADDR_PUBLIC;
	xsmcGetBufferReadable(xsArg(0), &bytes, &length);
	if (sizeof(address->val) != length)
		xsRangeError("bad address");
	c_memcpy(address->val, bytes, length);
}

// NimBLE adds 0x100 to ATT's errors; its own move up, out of their way.
int wattlet_ble_finish(uint16_t connection, int status, const void *bytes, int length)
{
	// The end of the connection is reported next.
	if (BLE_HS_ENOTCONN == status)
		return BLE_HS_EDONE;
	if ((status > BLE_HS_ERR_ATT_BASE) && (status < BLE_HS_ERR_HCI_BASE))
		status -= BLE_HS_ERR_ATT_BASE;
	else if (status && (status < BLE_HS_ERR_ATT_BASE))
		status += 0x1000;
	wattlet_ble_report(kBleResult, connection, status, bytes, length);
	// Ends the procedure, so that its callback is not called again.
	return BLE_HS_EDONE;
}

static void onConnect(int status, uint16_t connection)
{
	Link *link = NULL;
	int owner = connectingFor;
	for (int index = 0; !status && !link && (index < MAX_LINKS); index++)
		if (!links[index].open) {
			link = &links[index];
			*link = (Link){ .owner = owner, .connection = connection, .id = ++lastId };
			link->open = true;
			// With no callback; requests work at the default size meanwhile. The proxy asks by itself.
			if (!owner)
				ble_gattc_exchange_mtu(connection, NULL, NULL);
		}
	wattlet_ble_hold(false);
	connecting = false;
	wattlet_ble_post(kBleConnect | owner, link ? link->id : -1, 0, NULL, 0);
}

static void onEncryption(int status, uint16_t connection)
{
	struct ble_gap_conn_desc state;
	Link *link = findLink(connection);
	if (!link || !link->securing || ble_gap_conn_find(connection, &state))
		return;
	link->securing = false;
	if (!status && (!state.sec_state.encrypted || (link->wantsPasskey && !state.sec_state.authenticated)))
		status = BLE_HS_EAUTHEN;
	// The peer has lost the key, or it was made without a passkey. The next attempt pairs anew.
	if ((BLE_HS_HCI_ERR(BLE_ERR_PINKEY_MISSING) == status) || (BLE_HS_EAUTHEN == status))
		ble_store_util_delete_peer(&state.peer_id_addr);
	wattlet_ble_finish(connection, status, NULL, 0);
}

static void onPasskey(uint16_t connection, const struct ble_gap_passkey_params *asked)
{
	struct ble_sm_io shown = { .action = BLE_SM_IOACT_DISP, .passkey = esp_random() % 1000000 };
	if (BLE_SM_IOACT_DISP == asked->action) {
		ble_sm_inject_io(connection, &shown);
		wattlet_ble_report(kBlePasskey, connection, shown.passkey, &asked->action, 1);
	}
	else if ((BLE_SM_IOACT_INPUT == asked->action) || (BLE_SM_IOACT_NUMCMP == asked->action))
		wattlet_ble_report(kBlePasskey, connection, asked->numcmp, &asked->action, 1);
}

uint8_t gBleReceived[MAX_VALUE_BYTES / 2];

int wattlet_ble_flatten(const struct os_mbuf *buffer)
{
	uint16_t length = 0;
	ble_hs_mbuf_to_flat(buffer, gBleReceived, sizeof(gBleReceived), &length);
	return length;
}

static int onGapEvent(struct ble_gap_event *event, void *unused)
{
	Link *link;
	switch (event->type) {
		case BLE_GAP_EVENT_CONNECT:
			if (connecting)
				onConnect(event->connect.status, event->connect.conn_handle);
			break;
		case BLE_GAP_EVENT_DISCONNECT:
			if ((link = findLink(event->disconnect.conn.conn_handle))) {
				link->open = false;
				wattlet_ble_post(kBleDisconnect | link->owner, link->id, event->disconnect.reason & 0xff, NULL, 0);
			}
			// It broke before NimBLE had reported it.
			else if (connecting && !ble_gap_conn_active())
				onConnect(BLE_HS_ENOTCONN, 0);
			break;
		case BLE_GAP_EVENT_ENC_CHANGE:
			onEncryption(event->enc_change.status, event->enc_change.conn_handle);
			break;
		case BLE_GAP_EVENT_REPEAT_PAIRING:
			if ((link = findLink(event->repeat_pairing.conn_handle)) && link->owner)
				return BLE_GAP_REPEAT_PAIRING_IGNORE;
			return wattlet_ble_replace_bond(event->repeat_pairing.conn_handle);
		case BLE_GAP_EVENT_PASSKEY_ACTION:
			onPasskey(event->passkey.conn_handle, &event->passkey.params);
			break;
		case BLE_GAP_EVENT_NOTIFY_RX:
			wattlet_ble_report(kBleNotification, event->notify_rx.conn_handle, event->notify_rx.attr_handle, gBleReceived, wattlet_ble_flatten(event->notify_rx.om));
			break;
	}
	return 0;
}

// (address, random, time-out, for the proxy)
void wattlet_ble_connect(xsMachine *the)
{
	ble_addr_t address;
	int timeout = xsmcToInteger(xsArg(2));
	getAddress(the, &address);
	xsmcSetBoolean(xsResult, !connecting);
	if (connecting)
		return;
	connectingFor = xsmcToBoolean(xsArg(3)) ? kBleProxied : 0;
	connecting = true;
	// NimBLE does not connect while it scans. It promises the last connection to this and to advertising alike,
	// and writes through a null pointer if both take it.
	wattlet_ble_hold(true);
	int error = ble_gap_connect(gBleAddressType, &address, timeout, NULL, onGapEvent, NULL);
	if (error) {
		connecting = false;
		wattlet_ble_hold(false);
	}
	wattlet_ble_check(the, error);
}

void wattlet_ble_cancel_connect(xsMachine *the)
{
	if (connecting && connectingFor)
		ble_gap_conn_cancel();
}

static int countLinks(void)
{
	int count = 0;
	for (int index = 0; index < MAX_LINKS; index++)
		count += links[index].open;
	return count;
}

bool wattlet_ble_is_client_busy(void)
{
	return connecting || countLinks();
}

// A peer can ask for pairing before NimBLE has reported its connection.
bool wattlet_ble_is_proxied(const ble_addr_t *peer)
{
	struct ble_gap_conn_desc state;
	if (ble_gap_conn_find_by_addr(peer, &state) || (BLE_GAP_ROLE_MASTER != state.role))
		return false;
	Link *link = findLink(state.conn_handle);
	return link ? link->owner : connectingFor;
}

void wattlet_ble_count_free(xsMachine *the)
{
	xsmcSetInteger(xsResult, MAX_LINKS - wattlet_ble_count_peers() - countLinks());
}

// (connection)
void wattlet_ble_disconnect(xsMachine *the)
{
	Link *link = findById(xsmcToInteger(xsArg(0)));
	if (link)
		ble_gap_terminate(link->connection, BLE_ERR_REM_USER_CONN_TERM);
}

// (connection, with a passkey)
void wattlet_ble_secure(xsMachine *the)
{
	Link *link = wattlet_ble_get_link(the);
	link->wantsPasskey = xsmcToBoolean(xsArg(1));
	link->securing = true;
	ble_hs_cfg.sm_mitm = link->wantsPasskey;
	ble_hs_cfg.sm_io_cap = link->wantsPasskey ? BLE_HS_IO_KEYBOARD_DISPLAY : BLE_HS_IO_NO_INPUT_OUTPUT;
	int error = ble_gap_security_initiate(link->connection);
	// The peer may have asked for it first.
	if (BLE_HS_EALREADY != error)
		wattlet_ble_check(the, error);
}

// (connection, action, value). A "no" ends the pairing, which is reported as its result.
void wattlet_ble_answer(xsMachine *the)
{
	struct ble_sm_io answer = { .action = xsmcToInteger(xsArg(1)) };
	int value = xsmcToInteger(xsArg(2));
	if (BLE_SM_IOACT_NUMCMP == answer.action)
		answer.numcmp_accept = value;
	else
		answer.passkey = value;
	ble_sm_inject_io(wattlet_ble_get_link(the)->connection, &answer);
}

// (address, random)
void wattlet_ble_forget(xsMachine *the)
{
	ble_addr_t address;
	getAddress(the, &address);
	wattlet_ble_check(the, wattlet_ble_remove_bond(&address));
}
