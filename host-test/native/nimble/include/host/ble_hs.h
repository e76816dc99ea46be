// Stands in for as much of NimBLE's host as the firmware uses. The errors have NimBLE's numbers.

#pragma once

#define CONFIG_BT_NIMBLE_MAX_CONNECTIONS 3
#define CONFIG_BT_NIMBLE_MAX_BONDS 4
#define BLE_HS_CONN_HANDLE_NONE 0xffff
#define BLE_HS_FOREVER INT32_MAX
#define BLE_HS_ATT_ERR(error) (BLE_HS_ERR_ATT_BASE + (error))
#define BLE_HS_HCI_ERR(error) (BLE_HS_ERR_HCI_BASE + (error))
#define OS_MBUF_PKTLEN(buffer) ((buffer)->length)
#define c_memcpy memcpy
#define c_memmove memmove
#define modMilliseconds() 0

enum {
	BLE_HS_EAGAIN = 1, BLE_HS_EALREADY, BLE_HS_EINVAL, BLE_HS_EMSGSIZE, BLE_HS_ENOENT, BLE_HS_ENOMEM, BLE_HS_ENOTCONN,
	BLE_HS_ENOTSUP, BLE_HS_ETIMEOUT = 13, BLE_HS_EDONE, BLE_HS_EBUSY, BLE_HS_EAUTHEN = 23, BLE_HS_ESTORE_CAP = 27,
	BLE_HS_ERR_ATT_BASE = 0x100, BLE_HS_ERR_HCI_BASE = 0x200,
};
enum { BLE_ERR_AUTH_FAIL = 5, BLE_ERR_PINKEY_MISSING, BLE_ERR_REM_USER_CONN_TERM = 0x13 };
enum { BLE_ADDR_PUBLIC, BLE_ADDR_RANDOM };
enum { BLE_UUID_TYPE_16 = 16, BLE_UUID_TYPE_32 = 32, BLE_UUID_TYPE_128 = 128 };

typedef struct { uint8_t type; } ble_uuid_t;
typedef union {
	ble_uuid_t u;
	struct { ble_uuid_t u; uint16_t value; } u16;
	struct { ble_uuid_t u; uint32_t value; } u32;
	struct { ble_uuid_t u; uint8_t value[16]; } u128;
} ble_uuid_any_t;
typedef struct { uint8_t type, val[6]; } ble_addr_t;

struct os_mbuf { uint16_t length; uint8_t bytes[1024]; };
struct ble_npl_event;
struct ble_npl_callout { void (*run)(struct ble_npl_event *); };

int ble_uuid_init_from_buf(ble_uuid_any_t *uuid, const void *bytes, size_t length);
uint16_t ble_uuid_u16(const ble_uuid_t *uuid);
struct os_mbuf *ble_hs_mbuf_from_flat(const void *bytes, uint16_t length);
int ble_hs_mbuf_to_flat(const struct os_mbuf *buffer, void *bytes, uint16_t room, uint16_t *length);
int os_mbuf_append(struct os_mbuf *buffer, const void *bytes, uint16_t length);
void ble_npl_callout_init(struct ble_npl_callout *callout, void *queue, void (*run)(struct ble_npl_event *), void *argument);
void ble_npl_callout_reset(struct ble_npl_callout *callout, int ticks);

#define ble_npl_time_ms_to_ticks32(ms) (ms)
#define os_msys_num_free() 36
#define ble_hs_id_infer_auto(privacy, type) (*(type) = BLE_ADDR_PUBLIC)

#include "ble_gap.h"
#include "ble_gatt.h"
#include "ble_store.h"
