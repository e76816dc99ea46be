// Stands in for NimBLE's header.

enum { BLE_GAP_ROLE_MASTER, BLE_GAP_ROLE_SLAVE, BLE_GAP_CONN_MODE_UND = 2, BLE_GAP_DISC_MODE_GEN = 2 };
enum { BLE_GAP_REPEAT_PAIRING_RETRY = 1, BLE_GAP_REPEAT_PAIRING_IGNORE };
enum { BLE_HCI_ADV_RPT_EVTYPE_SCAN_RSP = 4, BLE_HS_ADV_TYPE_SVC_DATA_UUID16 = 0x16, BLE_HS_ADV_MAX_SZ = 31 };
enum { BLE_SM_IOACT_INPUT = 2, BLE_SM_IOACT_DISP, BLE_SM_IOACT_NUMCMP };
enum {
	BLE_GAP_EVENT_CONNECT, BLE_GAP_EVENT_DISCONNECT, BLE_GAP_EVENT_DISC, BLE_GAP_EVENT_ADV_COMPLETE, BLE_GAP_EVENT_ENC_CHANGE,
	BLE_GAP_EVENT_PASSKEY_ACTION, BLE_GAP_EVENT_NOTIFY_RX, BLE_GAP_EVENT_NOTIFY_TX, BLE_GAP_EVENT_SUBSCRIBE,
	BLE_GAP_EVENT_REPEAT_PAIRING,
};

struct ble_gap_conn_desc {
	struct { bool encrypted, authenticated, bonded; } sec_state;
	ble_addr_t peer_id_addr;
	uint16_t conn_handle;
	uint8_t role;
};
struct ble_gap_adv_params { int conn_mode, disc_mode, itvl_min, itvl_max; };
struct ble_gap_disc_params { int itvl, window; bool passive; };
struct ble_gap_disc_desc { uint8_t event_type, length_data; ble_addr_t addr; int8_t rssi; const uint8_t *data; };
struct ble_gap_passkey_params { uint8_t action; uint32_t numcmp; };
struct ble_sm_io { uint8_t action; union { uint32_t passkey; uint8_t numcmp_accept; }; };

struct ble_gap_event {
	uint8_t type;
	union {
		struct { int status; uint16_t conn_handle; } connect, enc_change;
		struct { int reason; struct ble_gap_conn_desc conn; } disconnect;
		struct ble_gap_disc_desc disc;
		struct { struct ble_gap_passkey_params params; uint16_t conn_handle; } passkey;
		struct { struct os_mbuf *om; uint16_t attr_handle, conn_handle; } notify_rx;
		struct { int status; uint16_t conn_handle; bool indication; } notify_tx;
		struct { uint16_t conn_handle, attr_handle; bool cur_notify, cur_indicate; } subscribe;
		struct { uint16_t conn_handle; } repeat_pairing;
	};
};
typedef int ble_gap_event_fn(struct ble_gap_event *event, void *argument);

int ble_gap_adv_start(uint8_t own, const ble_addr_t *to, int32_t ms, const struct ble_gap_adv_params *, ble_gap_event_fn *, void *);
int ble_gap_adv_stop(void);
int ble_gap_adv_active(void);
int ble_gap_adv_set_data(const uint8_t *bytes, int length);
int ble_gap_adv_rsp_set_data(const uint8_t *bytes, int length);
int ble_gap_disc(uint8_t own, int32_t ms, const struct ble_gap_disc_params *, ble_gap_event_fn *, void *);
int ble_gap_disc_cancel(void);
int ble_gap_disc_active(void);
int ble_gap_connect(uint8_t own, const ble_addr_t *peer, int32_t ms, const void *parameters, ble_gap_event_fn *, void *);
int ble_gap_conn_cancel(void);
int ble_gap_conn_active(void);
int ble_gap_conn_find(uint16_t connection, struct ble_gap_conn_desc *state);
int ble_gap_conn_find_by_addr(const ble_addr_t *peer, struct ble_gap_conn_desc *state);
int ble_gap_terminate(uint16_t connection, uint8_t reason);
int ble_gap_security_initiate(uint16_t connection);
int ble_gap_unpair(const ble_addr_t *peer);
int ble_sm_inject_io(uint16_t connection, struct ble_sm_io *answer);
