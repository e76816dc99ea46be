// Pairing, and the store of bonds.

#include "stack.h"

#define MAX_BONDS CONFIG_BT_NIMBLE_MAX_BONDS

struct ble_hs_cfg ble_hs_cfg;

// By the type of record, the oldest first.
static struct { ble_addr_t peers[MAX_BONDS]; int count; } records[BLE_STORE_OBJ_TYPE_PEER_ADDR + 1];

static int keep(int type, const union ble_store_value *value)
{
	if (MAX_BONDS == records[type].count)
		return BLE_HS_ESTORE_CAP;
	records[type].peers[records[type].count++] = (BLE_STORE_OBJ_TYPE_PEER_ADDR == type) ? value->rpa_rec.peer_addr : value->sec.peer_addr;
	return 0;
}

void ble_store_config_init(void) { ble_hs_cfg.store_write_cb = keep; }
int ble_store_util_count(int type, int *count) { return *count = records[type].count, 0; }
int ble_store_clear(void) { return memset(records, 0, sizeof(records)), 0; }
int ble_gap_security_initiate(uint16_t connection) { return note("secure %d", connection); }
int ble_sm_inject_io(uint16_t connection, struct ble_sm_io *answer) { return note("answer %d", connection); }

int ble_store_util_bonded_peers(ble_addr_t *peers, int *count, int most)
{
	*count = records[BLE_STORE_OBJ_TYPE_OUR_SEC].count;
	memcpy(peers, records[BLE_STORE_OBJ_TYPE_OUR_SEC].peers, *count * sizeof(*peers));
	return 0;
}

int ble_store_util_delete_peer(const ble_addr_t *peer)
{
	for (int type = 0; type <= BLE_STORE_OBJ_TYPE_PEER_ADDR; type++) {
		int kept = 0;
		for (int index = 0; index < records[type].count; index++)
			if (memcmp(&records[type].peers[index], peer, sizeof(*peer)))
				records[type].peers[kept++] = records[type].peers[index];
		records[type].count = kept;
	}
	return 0;
}

int ble_gap_unpair(const ble_addr_t *peer)
{
	if (ble_gap_adv_active() || ble_gap_disc_active())
		return BLE_HS_EBUSY;
	note("unpair %d", peer->val[0]);
	return ble_store_util_delete_peer(peer);
}

static int store(int type, union ble_store_value value)
{
	int error;
	while (BLE_HS_ESTORE_CAP == (error = ble_hs_cfg.store_write_cb(type, &value)))
		if ((error = ble_hs_cfg.store_status_cb(&(struct ble_store_status_event){BLE_STORE_EVENT_OVERFLOW}, NULL)))
			break;
	return error;
}

// (handle). The peer asks for a bond. NimBLE agrees without asking the firmware, whichever side has connected.
void host_ble_pair(xsMachine *the)
{
	Connection *connection = findConnection(integer(0));
	ble_addr_t peer = connection->state.peer_id_addr;
	connection->state.sec_state.encrypted = true;
	if ((connection->state.sec_state.bonded = ble_hs_cfg.sm_bonding)) {
		ON_HOST_TASK(store(BLE_STORE_OBJ_TYPE_OUR_SEC, (union ble_store_value){.sec = {peer}}));
		ON_HOST_TASK(store(BLE_STORE_OBJ_TYPE_PEER_SEC, (union ble_store_value){.sec = {peer}}));
		ON_HOST_TASK(store(BLE_STORE_OBJ_TYPE_PEER_ADDR, (union ble_store_value){.rpa_rec = {.peer_addr = peer}}));
	}
	tell(connection->listener, (struct ble_gap_event){BLE_GAP_EVENT_ENC_CHANGE, .enc_change = {0, integer(0)}});
}

void host_ble_records(xsMachine *the)
{
	int count = 0;
	for (int type = 0; type <= BLE_STORE_OBJ_TYPE_PEER_ADDR; type++)
		count += records[type].count;
	xsmcSetInteger(xsResult, count);
}
