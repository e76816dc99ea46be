// The GATT client. The guest answers the one request that waits.

#include "stack.h"

typedef struct {
	uint16_t connection;
	OnMtu *onMtu;
	OnService *onService;
	OnCharacteristic *onCharacteristic;
	OnDescriptor *onDescriptor;
	OnValue *onValue;
	void *argument;
	// Its callback comes again and again, until it has a status or returns one.
	bool repeats, waiting;
} Request;

static Request request;

static int begin(Request next, const char *what, int first, int last)
{
	assert(!request.waiting);
	request = next;
	request.waiting = true;
	return note("%s %d %d-%d", what, next.connection, first, last);
}

int ble_gattc_exchange_mtu(uint16_t connection, OnMtu *done, void *argument)
{
	return done ? begin((Request){connection, .onMtu = done}, "mtu", 0, 0) : 0;
}

int ble_gattc_disc_all_svcs(uint16_t connection, OnService *each, void *argument)
{
	return ble_gattc_disc_svc_by_uuid(connection, &(ble_uuid_t){0}, each, argument);
}

int ble_gattc_disc_svc_by_uuid(uint16_t connection, const ble_uuid_t *uuid, OnService *each, void *argument)
{
	return begin((Request){connection, .onService = each, .argument = argument, true}, "services", 1, 0xffff);
}

int ble_gattc_disc_all_chrs(uint16_t connection, uint16_t first, uint16_t last, OnCharacteristic *each, void *argument)
{
	return begin((Request){connection, .onCharacteristic = each, .argument = argument, true}, "characteristics", first, last);
}

int ble_gattc_disc_chrs_by_uuid(uint16_t connection, uint16_t first, uint16_t last, const ble_uuid_t *uuid, OnCharacteristic *each, void *argument)
{
	return ble_gattc_disc_all_chrs(connection, first, last, each, argument);
}

int ble_gattc_disc_all_dscs(uint16_t connection, uint16_t value, uint16_t last, OnDescriptor *each, void *argument)
{
	return begin((Request){connection, .onDescriptor = each, .argument = argument, true}, "descriptors", value + 1, last);
}

int ble_gattc_read(uint16_t connection, uint16_t handle, OnValue *done, void *argument)
{
	return begin((Request){connection, .onValue = done, argument}, "read", handle, handle);
}

int ble_gattc_read_long(uint16_t connection, uint16_t handle, uint16_t offset, OnValue *each, void *argument)
{
	return begin((Request){connection, .onValue = each, argument, true}, "read", handle, handle);
}

int ble_gattc_write_no_rsp_flat(uint16_t connection, uint16_t handle, const void *bytes, uint16_t length)
{
	return noteBuffer("command", connection, handle, ble_hs_mbuf_from_flat(bytes, length));
}

static int beginWrite(const char *what, uint16_t connection, uint16_t handle, struct os_mbuf *buffer, OnValue *done)
{
	assert(!request.waiting);
	request = (Request){connection, .onValue = done, .waiting = true};
	return noteBuffer(what, connection, handle, buffer);
}

int ble_gattc_write_flat(uint16_t connection, uint16_t handle, const void *bytes, uint16_t length, OnValue *done, void *argument)
{
	return beginWrite("write", connection, handle, ble_hs_mbuf_from_flat(bytes, length), done);
}

int ble_gattc_write_long(uint16_t connection, uint16_t handle, uint16_t offset, struct os_mbuf *buffer, OnValue *done, void *argument)
{
	return beginWrite("long write", connection, handle, buffer, done);
}

// With a status there is no attribute. `bytes` is a UUID or a value, and `first` a value's offset.
static int callBack(Request to, int status, uint16_t first, uint16_t second, struct os_mbuf *bytes)
{
	struct ble_gatt_error error = {status};
	ble_uuid_any_t uuid = {0};
	if (bytes)
		ble_uuid_init_from_buf(&uuid, bytes->bytes, bytes->length);
	if (to.onMtu)
		return to.onMtu(to.connection, &error, 0, to.argument);
	if (to.onService)
		return to.onService(to.connection, &error, status ? NULL : &(struct ble_gatt_svc){first, second, uuid}, to.argument);
	if (to.onCharacteristic)
		return to.onCharacteristic(to.connection, &error, status ? NULL : &(struct ble_gatt_chr){first, second, 0x12, uuid}, to.argument);
	if (to.onDescriptor)
		return to.onDescriptor(to.connection, &error, 0, status ? NULL : &(struct ble_gatt_dsc){first, uuid}, to.argument);
	return to.onValue(to.connection, &error, status ? NULL : &(struct ble_gatt_attr){first, bytes}, to.argument);
}

static void answer(int status, uint16_t first, uint16_t second, struct os_mbuf *bytes)
{
	Request answered = request;
	assert(answered.waiting);
	request.waiting = false;
	if (!ON_HOST_TASK(callBack(answered, status, first, second, bytes)) && !status && answered.repeats)
		request = answered;
}

void failRequests(uint16_t connection)
{
	if (request.waiting && (request.connection == connection))
		answer(BLE_HS_ENOTCONN, 0, 0, NULL);
}

// (status, first, second, bytes). Returns whether a request still waits.
void host_ble_answer(xsMachine *the)
{
	struct os_mbuf *bytes = bufferOf(the, 3);
	answer(integer(0), integer(1), integer(2), bytes);
	free(bytes);
	xsmcSetBoolean(xsResult, request.waiting);
}
