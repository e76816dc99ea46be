// Stands in for NimBLE's header, and for the host's options.

enum { BLE_STORE_OBJ_TYPE_OUR_SEC = 1, BLE_STORE_OBJ_TYPE_PEER_SEC, BLE_STORE_OBJ_TYPE_PEER_ADDR = 6 };
enum { BLE_STORE_EVENT_OVERFLOW = 1, BLE_SM_PAIR_KEY_DIST_ENC = 1, BLE_SM_PAIR_KEY_DIST_ID };
enum { BLE_HS_IO_NO_INPUT_OUTPUT = 3, BLE_HS_IO_KEYBOARD_DISPLAY };

union ble_store_value {
	struct { ble_addr_t peer_addr; } sec;
	struct { ble_addr_t peer_rpa_addr, peer_addr; } rpa_rec;
};
struct ble_store_status_event { int event_code; };
typedef int ble_store_write_fn(int type, const union ble_store_value *value);

extern struct ble_hs_cfg {
	void (*sync_cb)(void);
	ble_store_write_fn *store_write_cb;
	int (*store_status_cb)(struct ble_store_status_event *event, void *argument);
	uint8_t sm_io_cap, sm_sc, sm_mitm, sm_bonding, sm_our_key_dist, sm_their_key_dist;
} ble_hs_cfg;

int ble_store_util_bonded_peers(ble_addr_t *peers, int *count, int most);
int ble_store_util_count(int type, int *count);
int ble_store_util_delete_peer(const ble_addr_t *peer);
int ble_store_clear(void);
