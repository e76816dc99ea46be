// Stands in for NimBLE's header.

enum { BLE_GATT_ACCESS_OP_READ_CHR, BLE_GATT_ACCESS_OP_WRITE_CHR };
enum { BLE_GATT_SVC_TYPE_PRIMARY = 1, BLE_ATT_F_READ = 1, BLE_GATT_CHR_F_NOTIFY = 16, BLE_GATT_CHR_F_INDICATE = 32 };
enum { BLE_ATT_UUID_CHARACTERISTIC = 0x2803, BLE_GATT_DSC_CLT_CFG_UUID16 = 0x2902 };
enum {
	BLE_ATT_ERR_ATTR_NOT_FOUND = 10, BLE_ATT_ERR_INVALID_ATTR_VALUE_LEN = 13, BLE_ATT_ERR_UNLIKELY = 14,
	BLE_ATT_ERR_INSUFFICIENT_RES = 17,
};

struct ble_gatt_access_ctxt { uint8_t op; struct os_mbuf *om; };
typedef int Access(uint16_t connection, uint16_t handle, struct ble_gatt_access_ctxt *context, void *argument);

struct ble_gatt_dsc_def { const ble_uuid_t *uuid; int att_flags; Access *access_cb; void *arg; };
struct ble_gatt_chr_def {
	const ble_uuid_t *uuid;
	Access *access_cb;
	void *arg;
	struct ble_gatt_dsc_def *descriptors;
	int flags;
	uint16_t *val_handle;
};
struct ble_gatt_svc_def { int type; const ble_uuid_t *uuid; const struct ble_gatt_chr_def *characteristics; };

uint16_t ble_att_mtu(uint16_t connection);
int ble_gatts_reset(void);
int ble_gatts_count_cfg(const struct ble_gatt_svc_def *services);
int ble_gatts_add_svcs(const struct ble_gatt_svc_def *services);
int ble_gatts_start(void);
int ble_gatts_notify_custom(uint16_t connection, uint16_t handle, struct os_mbuf *buffer);
int ble_gatts_indicate_custom(uint16_t connection, uint16_t handle, struct os_mbuf *buffer);

struct ble_gatt_error { uint16_t status; };
struct ble_gatt_svc { uint16_t start_handle, end_handle; ble_uuid_any_t uuid; };
struct ble_gatt_chr { uint16_t def_handle, val_handle; uint8_t properties; ble_uuid_any_t uuid; };
struct ble_gatt_dsc { uint16_t handle; ble_uuid_any_t uuid; };
struct ble_gatt_attr { uint16_t offset; struct os_mbuf *om; };

typedef int OnMtu(uint16_t connection, const struct ble_gatt_error *, uint16_t mtu, void *);
typedef int OnService(uint16_t connection, const struct ble_gatt_error *, const struct ble_gatt_svc *, void *);
typedef int OnCharacteristic(uint16_t connection, const struct ble_gatt_error *, const struct ble_gatt_chr *, void *);
typedef int OnDescriptor(uint16_t connection, const struct ble_gatt_error *, uint16_t value, const struct ble_gatt_dsc *, void *);
typedef int OnValue(uint16_t connection, const struct ble_gatt_error *, struct ble_gatt_attr *, void *);

int ble_gattc_exchange_mtu(uint16_t connection, OnMtu *, void *);
int ble_gattc_disc_all_svcs(uint16_t connection, OnService *, void *);
int ble_gattc_disc_svc_by_uuid(uint16_t connection, const ble_uuid_t *, OnService *, void *);
int ble_gattc_disc_all_chrs(uint16_t connection, uint16_t first, uint16_t last, OnCharacteristic *, void *);
int ble_gattc_disc_chrs_by_uuid(uint16_t connection, uint16_t first, uint16_t last, const ble_uuid_t *, OnCharacteristic *, void *);
int ble_gattc_disc_all_dscs(uint16_t connection, uint16_t value, uint16_t last, OnDescriptor *, void *);
int ble_gattc_read(uint16_t connection, uint16_t handle, OnValue *, void *);
int ble_gattc_read_long(uint16_t connection, uint16_t handle, uint16_t offset, OnValue *, void *);
int ble_gattc_write_flat(uint16_t connection, uint16_t handle, const void *bytes, uint16_t length, OnValue *, void *);
int ble_gattc_write_no_rsp_flat(uint16_t connection, uint16_t handle, const void *bytes, uint16_t length);
int ble_gattc_write_long(uint16_t connection, uint16_t handle, uint16_t offset, struct os_mbuf *buffer, OnValue *, void *);
