// Advertising, scanning and connections, with the checks and the events of ESP-IDF v6.0.2's NimBLE.

#include "stack.h"

#define MAX_CONNECTIONS CONFIG_BT_NIMBLE_MAX_CONNECTIONS

static Connection connections[MAX_CONNECTIONS];
// Who hears of each, while it is under way.
static ble_gap_event_fn *advertiser, *scanner, *initiator;
static bool passive;
static ble_addr_t sought;

static Connection *findFree(void)
{
	for (Connection *each = connections; each < connections + MAX_CONNECTIONS; each++)
		if (!each->listener)
			return each;
	return NULL;
}

Connection *findConnection(uint16_t handle)
{
	for (Connection *each = connections; each < connections + MAX_CONNECTIONS; each++)
		if (each->listener && (each->state.conn_handle == handle))
			return each;
	return NULL;
}

bool isIdle(void)
{
	for (Connection *each = connections; each < connections + MAX_CONNECTIONS; each++)
		if (each->listener)
			return false;
	return !advertiser && !scanner && !initiator;
}

int tell(ble_gap_event_fn *listener, struct ble_gap_event event) { return ON_HOST_TASK(listener(&event, NULL)); }

static int stop(ble_gap_event_fn **activity)
{
	int error = *activity ? 0 : BLE_HS_EALREADY;
	*activity = NULL;
	return error;
}

int ble_gap_adv_stop(void) { return stop(&advertiser); }
int ble_gap_disc_cancel(void) { return stop(&scanner); }
int ble_gap_adv_active(void) { return !!advertiser; }
int ble_gap_disc_active(void) { return !!scanner; }
int ble_gap_conn_active(void) { return !!initiator; }
int ble_gap_adv_set_data(const uint8_t *bytes, int length) { return (length > BLE_HS_ADV_MAX_SZ) ? BLE_HS_EINVAL : 0; }
int ble_gap_adv_rsp_set_data(const uint8_t *bytes, int length) { return ble_gap_adv_set_data(bytes, length); }
int ble_gap_conn_cancel(void) { return initiator ? note("cancel") : BLE_HS_EALREADY; }
int ble_gap_terminate(uint16_t handle, uint8_t reason) { return findConnection(handle) ? note("end %d", handle) : BLE_HS_ENOTCONN; }
uint16_t ble_att_mtu(uint16_t handle) { return findConnection(handle) ? findConnection(handle)->mtu : 0; }

int ble_gap_adv_start(uint8_t own, const ble_addr_t *to, int32_t ms, const struct ble_gap_adv_params *how, ble_gap_event_fn *listener, void *unused)
{
	if (advertiser || !findFree())
		return advertiser ? BLE_HS_EALREADY : BLE_HS_ENOMEM;
	advertiser = listener;
	return 0;
}

int ble_gap_disc(uint8_t own, int32_t ms, const struct ble_gap_disc_params *how, ble_gap_event_fn *listener, void *unused)
{
	if (scanner || initiator)
		return scanner ? BLE_HS_EALREADY : BLE_HS_EBUSY;
	scanner = listener;
	passive = how->passive;
	return 0;
}

int ble_gap_connect(uint8_t own, const ble_addr_t *peer, int32_t ms, const void *how, ble_gap_event_fn *listener, void *unused)
{
	const uint8_t *bytes = peer->val;
	if (initiator || scanner || !findFree())
		return initiator ? BLE_HS_EALREADY : scanner ? BLE_HS_EBUSY : BLE_HS_ENOMEM;
	initiator = listener;
	sought = *peer;
	return note("connect %02x%02x%02x%02x%02x%02x %d", bytes[5], bytes[4], bytes[3], bytes[2], bytes[1], bytes[0], peer->type);
}

int ble_gap_conn_find(uint16_t handle, struct ble_gap_conn_desc *state)
{
	Connection *found = findConnection(handle);
	if (found && state)
		*state = found->state;
	return found ? 0 : BLE_HS_ENOTCONN;
}

int ble_gap_conn_find_by_addr(const ble_addr_t *peer, struct ble_gap_conn_desc *state)
{
	for (Connection *each = connections; each < connections + MAX_CONNECTIONS; each++)
		if (each->listener && !memcmp(&each->state.peer_id_addr, peer, sizeof(*peer)))
			return ble_gap_conn_find(each->state.conn_handle, state);
	return BLE_HS_ENOTCONN;
}

void host_ble_state(xsMachine *the)
{
	char words[64] = "";
	strcat(words, advertiser ? " advertising" : "");
	strcat(words, !scanner ? "" : passive ? " listening" : " scanning");
	strcat(words, initiator ? " connecting" : "");
	xsmcSetString(xsResult, words + !!*words);
}

// (handle, outward, MTU). The controller has made a connection, if it was trying to. NimBLE does not look for room again.
void host_ble_join(xsMachine *the)
{
	uint16_t handle = integer(0);
	bool outward = xsmcTest(xsArg(1));
	ble_gap_event_fn **activity = outward ? &initiator : &advertiser;
	xsmcSetBoolean(xsResult, !!*activity);
	if (!*activity)
		return;
	*findFree() = (Connection){*activity, {
		.peer_id_addr = outward ? sought : (ble_addr_t){.val = {handle}},
		.conn_handle = handle, .role = outward ? BLE_GAP_ROLE_MASTER : BLE_GAP_ROLE_SLAVE,
	}, integer(2)};
	*activity = NULL;
}

// (handle). It has read the peer's features and version.
void host_ble_report(xsMachine *the)
{
	Connection *connection = findConnection(integer(0));
	tell(connection->listener, (struct ble_gap_event){BLE_GAP_EVENT_CONNECT, .connect = {0, integer(0)}});
	connection->reported = true;
}

void host_ble_give_up(xsMachine *the)
{
	ble_gap_event_fn *listener = initiator;
	initiator = NULL;
	tell(listener, (struct ble_gap_event){BLE_GAP_EVENT_CONNECT, .connect = {BLE_HS_ETIMEOUT, BLE_HS_CONN_HANDLE_NONE}});
}

// (handle, HCI's reason)
void host_ble_break(xsMachine *the)
{
	Connection *connection = findConnection(integer(0)), gone = *connection;
	bool early = !gone.reported && (BLE_GAP_ROLE_SLAVE == gone.state.role);
	failRequests(integer(0));
	if (early)
		tell(gone.listener, (struct ble_gap_event){BLE_GAP_EVENT_CONNECT, .connect = {BLE_HS_EAGAIN, integer(0)}});
	connection->listener = NULL;
	if (!early)
		tell(gone.listener, (struct ble_gap_event){BLE_GAP_EVENT_DISCONNECT, .disconnect = {BLE_HS_HCI_ERR(integer(1)), gone.state}});
}

// (data). From the public address a4:c1:38:01:02:03, in a copy of its own size so that a read past its end is seen.
void host_ble_broadcast(xsMachine *the)
{
	struct os_mbuf *packet = bufferOf(the, 0);
	uint8_t *data = memcpy(malloc(packet->length), packet->bytes, packet->length);
	if (scanner)
		tell(scanner, (struct ble_gap_event){BLE_GAP_EVENT_DISC, .disc = {0, packet->length, {0, {3, 2, 1, 0x38, 0xc1, 0xa4}}, -70, data}});
	free(data);
	free(packet);
}

// (handle, attribute, bytes)
void host_ble_notify(xsMachine *the)
{
	struct os_mbuf *value = bufferOf(the, 2);
	tell(findConnection(integer(0))->listener, (struct ble_gap_event){BLE_GAP_EVENT_NOTIFY_RX, .notify_rx = {value, integer(1), integer(0)}});
	free(value);
}

// (handle, attribute)
void host_ble_subscribe(xsMachine *the)
{
	tell(findConnection(integer(0))->listener, (struct ble_gap_event){BLE_GAP_EVENT_SUBSCRIBE, .subscribe = {integer(0), integer(1), true}});
}
