// The central's GATT requests, one at a time on each connection: search, read and write.

#include "wattlet-ble-client.h"

static int finishSearch(Link *link, int status)
{
	return wattlet_ble_finish(link->connection, status, &link->found, status ? 0 : sizeof(link->found));
}

// The search runs on into the next characteristic, whose declaration ends it.
static int onDescriptor(uint16_t connection, const struct ble_gatt_error *error, uint16_t value, const struct ble_gatt_dsc *descriptor, void *argument)
{
	Link *link = argument;
	if (error->status)
		return finishSearch(link, (BLE_HS_EDONE == error->status) ? 0 : error->status);
	uint16_t uuid = ble_uuid_u16(&descriptor->uuid.u);
	if (BLE_GATT_DSC_CLT_CFG_UUID16 == uuid)
		link->found.subscription = descriptor->handle;
	return (link->found.subscription || (BLE_ATT_UUID_CHARACTERISTIC == uuid)) ? finishSearch(link, 0) : 0;
}

static int onCharacteristic(uint16_t connection, const struct ble_gatt_error *error, const struct ble_gatt_chr *characteristic, void *argument)
{
	Link *link = argument;
	int status = error->status;
	if (!status) {
		link->found.value = characteristic->val_handle;
		link->found.properties = characteristic->properties;
		return 0;
	}
	if (BLE_HS_EDONE != status)
		return finishSearch(link, status);
	if (!link->found.value)
		return finishSearch(link, BLE_HS_ATT_ERR(BLE_ATT_ERR_ATTR_NOT_FOUND));
	if (link->found.value >= link->serviceEnd)
		return finishSearch(link, 0);
	status = ble_gattc_disc_all_dscs(connection, link->found.value, link->serviceEnd, onDescriptor, link);
	return status ? finishSearch(link, status) : 0;
}

static int onService(uint16_t connection, const struct ble_gatt_error *error, const struct ble_gatt_svc *service, void *argument)
{
	Link *link = argument;
	int status = error->status;
	if (!status) {
		link->serviceStart = service->start_handle;
		link->serviceEnd = service->end_handle;
		return 0;
	}
	if (BLE_HS_EDONE != status)
		return finishSearch(link, status);
	if (!link->serviceStart)
		return finishSearch(link, BLE_HS_ATT_ERR(BLE_ATT_ERR_ATTR_NOT_FOUND));
	status = ble_gattc_disc_chrs_by_uuid(connection, link->serviceStart, link->serviceEnd, &link->characteristic.u, onCharacteristic, link);
	return status ? finishSearch(link, status) : 0;
}

// (connection, service, characteristic)
void wattlet_ble_discover(xsMachine *the)
{
	ble_uuid_any_t service;
	Link *link = wattlet_ble_get_link(the);
	wattlet_ble_get_uuid(the, 1, &service);
	wattlet_ble_get_uuid(the, 2, &link->characteristic);
	link->serviceStart = link->found.value = link->found.subscription = 0;
	wattlet_ble_check(the, ble_gattc_disc_svc_by_uuid(link->connection, &service.u, onService, link));
}

static int onRead(uint16_t connection, const struct ble_gatt_error *error, struct ble_gatt_attr *attribute, void *unused)
{
	return wattlet_ble_finish(connection, error->status, gBleReceived, error->status ? 0 : wattlet_ble_flatten(attribute->om));
}

// (connection, handle)
void wattlet_ble_read(xsMachine *the)
{
	wattlet_ble_check(the, ble_gattc_read(wattlet_ble_get_link(the)->connection, xsmcToInteger(xsArg(1)), onRead, NULL));
}

static int onWritten(uint16_t connection, const struct ble_gatt_error *error, struct ble_gatt_attr *attribute, void *unused)
{
	return wattlet_ble_finish(connection, error->status, NULL, 0);
}

// (connection, handle, bytes, with a response)
void wattlet_ble_write(xsMachine *the)
{
	uint16_t connection = wattlet_ble_get_link(the)->connection, handle = xsmcToInteger(xsArg(1));
	bool response = xsmcToBoolean(xsArg(3));
	void *bytes;
	xsUnsignedValue length;
	xsmcGetBufferReadable(xsArg(2), &bytes, &length);
	if (length + 3 <= ble_att_mtu(connection))
		wattlet_ble_check(the, response ? ble_gattc_write_flat(connection, handle, bytes, length, onWritten, NULL)
			: ble_gattc_write_no_rsp_flat(connection, handle, bytes, length));
	else {
		struct os_mbuf *buffer = response ? ble_hs_mbuf_from_flat(bytes, length) : NULL;
		if (!buffer)
			xsUnknownError("too long to write");
		wattlet_ble_check(the, ble_gattc_write_long(connection, handle, 0, buffer, onWritten, NULL));
	}
}
