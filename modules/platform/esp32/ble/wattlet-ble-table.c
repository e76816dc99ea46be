// The attribute table. It lives here, in the system heap; values come from the XS task when they are asked for.

#include "wattlet-ble-table.h"
#include "esp_idf_version.h"
#include "services/gap/ble_svc_gap.h"
// For the three counts. The public ble_gatts_stop clears them too, but frees a pool that stays in NimBLE's list of pools.
#include "../src/ble_hs_priv.h"

#if (ESP_IDF_VERSION_MAJOR != 6) || (ESP_IDF_VERSION_MINOR != 0)
	#error "wattlet_ble_empty_table sets NimBLE's private counts: check it against this ESP-IDF's ble_gatts.c"
#endif

// These are outside the SDK's include path.
void ble_svc_gatt_init(void);
void ble_svc_gatt_changed(uint16_t start_handle, uint16_t end_handle);

#define GATT_PROPERTIES 63

Attribute *gBleAttributes;
static Attribute *last;
static void *definitions;

// The one access under way: NimBLE's task waits until the XS task has served it.
static struct {
	SemaphoreHandle_t served;
	int event, tag, peer, error;
	uint16_t length;
	// MAX_VALUE_BYTES of them, which only the server role takes from the heap.
	uint8_t *bytes;
} request;

static void serve(void *machine, void *refcon, uint8_t *message, uint16_t messageLength)
{
	xsMachine *the = machine;
	xsBeginHost(the);
	wattlet_ble_call(the, request.event, request.tag, request.peer, request.bytes, request.length);
	if (xsReferenceType == xsmcTypeOf(xsResult)) {
		void *bytes;
		xsUnsignedValue length;
		xsmcGetBufferReadable(xsResult, &bytes, &length);
		request.length = (length > MAX_VALUE_BYTES) ? MAX_VALUE_BYTES : length;
		c_memcpy(request.bytes, bytes, request.length);
		request.error = 0;
	}
	else
		request.error = xsmcToInteger(xsResult);
	xsEndHost(the);
	xSemaphoreGive(request.served);
}

// Packed as ble.ts reads it. NimBLE gives no offset, but only for offset 0 does it pass the response itself, which
// has its opcode by then. A read by UUID has an empty buffer too.
static int describePeer(uint16_t connection, struct os_mbuf *buffer)
{
	return wattlet_ble_is_bonded(connection) | (!OS_MBUF_PKTLEN(buffer) << 1) | (ble_att_mtu(connection) << 2) | (connection << 12);
}

// NimBLE calls this for each piece of a long read, and cuts the value itself. It joins the parts of a long write first.
static int onAccess(uint16_t connection, uint16_t handle, struct ble_gatt_access_ctxt *context, void *attribute)
{
	bool writing = BLE_GATT_ACCESS_OP_WRITE_CHR == context->op;
	// The stack reads a value itself, for a stored subscription, and may do so on the XS task.
	if (BLE_HS_CONN_HANDLE_NONE == connection)
		return BLE_ATT_ERR_UNLIKELY;
	request.event = writing ? kBleWrite : kBleRead;
	request.tag = ((Attribute *)attribute)->tag;
	request.peer = describePeer(connection, context->om);
	request.error = BLE_ATT_ERR_UNLIKELY;
	request.length = 0;
	if (writing && ble_hs_mbuf_to_flat(context->om, request.bytes, MAX_VALUE_BYTES, &request.length))
		return BLE_ATT_ERR_INVALID_ATTR_VALUE_LEN;
	if (modMessagePostToMachine(gBleMachine, NULL, 0, serve, NULL))
		return BLE_ATT_ERR_INSUFFICIENT_RES;
	xSemaphoreTake(request.served, portMAX_DELAY);
	if (writing || request.error)
		return request.error;
	return os_mbuf_append(context->om, request.bytes, request.length) ? BLE_ATT_ERR_INSUFFICIENT_RES : 0;
}

bool wattlet_ble_empty_table(void)
{
	if (ble_gatts_reset())
		return false;
	// NimBLE sizes its pools by these sums, to which its own two services add at each build too.
	ble_hs_max_services = ble_hs_max_attrs = ble_hs_max_client_configs = 0;
	while (gBleAttributes) {
		Attribute *gone = gBleAttributes;
		gBleAttributes = gone->next;
		c_free(gone);
	}
	c_free(definitions);
	definitions = last = NULL;
	return true;
}

// (level, uuid, tag, properties)
void wattlet_ble_add(xsMachine *the)
{
	Attribute given = { .level = xsmcToInteger(xsArg(0)), .tag = xsmcToInteger(xsArg(2)), .properties = xsmcToInteger(xsArg(3)) };
	wattlet_ble_get_uuid(the, 1, &given.uuid);
	if (definitions || (given.level > (last ? last->level + 1 : kService)))
		xsUnknownError("out of order");
	Attribute *added = c_malloc(sizeof(Attribute));
	if (!added)
		xsUnknownError("no memory");
	*added = given;
	*(last ? &last->next : &gBleAttributes) = added;
	last = added;
}

// NimBLE wants each list ended by an entry of zeros.
static struct ble_gatt_svc_def *define(void)
{
	int counts[3] = { 0 };
	for (Attribute *each = gBleAttributes; each; each = each->next)
		counts[each->level]++;
	int services = counts[kService] + 1;
	int characteristics = counts[kCharacteristic] + counts[kService];
	int descriptors = counts[kDescriptor] + counts[kCharacteristic];
	struct ble_gatt_svc_def *all = c_calloc(1, services * sizeof(struct ble_gatt_svc_def)
		+ characteristics * sizeof(struct ble_gatt_chr_def) + descriptors * sizeof(struct ble_gatt_dsc_def));
	if (!all)
		return NULL;

	struct ble_gatt_svc_def *service = all;
	struct ble_gatt_chr_def *characteristic = (void *)(all + services);
	struct ble_gatt_dsc_def *descriptor = (void *)(characteristic + characteristics);
	for (Attribute *each = gBleAttributes; each; each = each->next) {
		int following = each->next ? each->next->level : kService;
		if (kService == each->level)
			*service++ = (struct ble_gatt_svc_def){ .type = BLE_GATT_SVC_TYPE_PRIMARY, .uuid = &each->uuid.u, .characteristics = characteristic };
		else if (kCharacteristic == each->level)
			*characteristic++ = (struct ble_gatt_chr_def){
				.uuid = &each->uuid.u, .access_cb = onAccess, .arg = each, .flags = each->properties & GATT_PROPERTIES,
				.val_handle = &each->handle, .descriptors = (kDescriptor == following) ? descriptor : NULL,
			};
		else {
			*descriptor++ = (struct ble_gatt_dsc_def){ .uuid = &each->uuid.u, .att_flags = BLE_ATT_F_READ, .access_cb = onAccess, .arg = each };
			if (kDescriptor != following)
				descriptor++;
		}
		if (kService == following)
			characteristic++;
	}
	return all;
}

// (name)
void wattlet_ble_publish(xsMachine *the)
{
	if (!request.served)
		request.served = xSemaphoreCreateBinary();
	if (!request.bytes)
		request.bytes = c_malloc(MAX_VALUE_BYTES);
	if (definitions || !request.served || !request.bytes || !(definitions = define()))
		xsUnknownError("no memory");
	ble_svc_gap_init();
	ble_svc_gatt_init();
	wattlet_ble_check(the, ble_gatts_count_cfg(definitions));
	wattlet_ble_check(the, ble_gatts_add_svcs(definitions));
	wattlet_ble_check(the, ble_gatts_start());
	wattlet_ble_hold(false);
	wattlet_ble_check(the, ble_svc_gap_device_name_set(xsmcToString(xsArg(0))));
	// Bonded phones keep a copy of the table, which an update or another profile may have changed.
	ble_svc_gatt_changed(1, 0xffff);
}
