// How NimBLE's GATT server sizes its pools, asks for a value and sends one.

#include "stack.h"

#define ENTRY_BYTES 20

uint16_t ble_hs_max_attrs, ble_hs_max_services, ble_hs_max_client_configs;

typedef struct { int services, attributes, subscriptions; } Size;

static const Size kGap = {1, 5, 0}, kGatt = {1, 4, 1};
static Size added;
static const struct ble_gatt_svc_def *table;
static void *pools;
static bool resetForgetsCounts;

static Size sizeOf(const struct ble_gatt_svc_def *service)
{
	Size size = {0};
	for (; service->type; service++, size.services++, size.attributes++)
		for (const struct ble_gatt_chr_def *each = service->characteristics; each->uuid; each++) {
			bool subscribable = each->flags & (BLE_GATT_CHR_F_NOTIFY | BLE_GATT_CHR_F_INDICATE);
			size.attributes += 2 + subscribable;
			size.subscriptions += subscribable;
			for (struct ble_gatt_dsc_def *descriptor = each->descriptors; descriptor && descriptor->uuid; descriptor++)
				size.attributes++;
		}
	return size;
}

static int count(Size size)
{
	ble_hs_max_services += size.services;
	ble_hs_max_attrs += size.attributes;
	ble_hs_max_client_configs += size.subscriptions;
	return 0;
}

static int add(Size size)
{
	assert(isIdle());
	added = (Size){added.services + size.services, added.attributes + size.attributes, added.subscriptions + size.subscriptions};
	return 0;
}

int ble_gatts_count_cfg(const struct ble_gatt_svc_def *services) { return count(sizeOf(services)); }
int ble_gatts_add_svcs(const struct ble_gatt_svc_def *services) { return add(sizeOf(table = services)); }
void ble_svc_gap_init(void) { count(kGap), add(kGap); }
void ble_svc_gatt_init(void) { count(kGatt), add(kGatt); }
void ble_svc_gatt_changed(uint16_t first, uint16_t last) {}
int ble_svc_gap_device_name_set(const char *name) { return 0; }

int ble_gatts_reset(void)
{
	if (!isIdle())
		return BLE_HS_EBUSY;
	added = (Size){0};
	if (resetForgetsCounts)
		ble_hs_max_attrs = ble_hs_max_services = ble_hs_max_client_configs = 0;
	return 0;
}

int ble_gatts_start(void)
{
	uint16_t handle = 0;
	for (const struct ble_gatt_chr_def *each = table->characteristics; each->uuid; each++)
		*each->val_handle = ++handle;
	c_free(pools);
	pools = c_malloc(ENTRY_BYTES * (ble_hs_max_attrs + ble_hs_max_services + ble_hs_max_client_configs));
	return (added.services > ble_hs_max_services) || (added.attributes > ble_hs_max_attrs)
		|| (added.subscriptions > ble_hs_max_client_configs);
}

int ble_gatts_notify_custom(uint16_t connection, uint16_t handle, struct os_mbuf *buffer)
{
	return noteBuffer("notify", connection, handle, buffer);
}

int ble_gatts_indicate_custom(uint16_t connection, uint16_t handle, struct os_mbuf *buffer)
{
	return noteBuffer("indicate", connection, handle, buffer);
}

// (whether ble_gatts_reset forgets the counts, as NimBLE's does after 1.10)
void host_ble_version(xsMachine *the)
{
	resetForgetsCounts = xsmcTest(xsArg(0));
}

// (connection, offset). Reads the first characteristic. Offset 0 is appended to the response's opcode.
void host_ble_read(xsMachine *the)
{
	struct os_mbuf buffer = {.length = integer(1) ? 0 : 1};
	struct ble_gatt_access_ctxt context = {BLE_GATT_ACCESS_OP_READ_CHR, &buffer};
	const struct ble_gatt_chr_def *value = table->characteristics;
	int error = ON_HOST_TASK(value->access_cb(integer(0), 0, &context, value->arg));
	xsmcSetInteger(xsResult, error);
}
