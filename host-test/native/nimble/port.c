// The two tasks, the timer, buffers and UUIDs.

#include "stack.h"

#include <stdarg.h>
#include <stdio.h>

void host_turn(xsMachine *the);

TaskHandle_t gTask;
static xsMachine *machine;
static struct ble_npl_callout *due;
static char calls[4096];

TaskHandle_t xTaskGetCurrentTaskHandle(void) { return gTask; }

SemaphoreHandle_t xSemaphoreCreateCounting(int most, int count)
{
	SemaphoreHandle_t semaphore = malloc(sizeof(*semaphore));
	semaphore->most = most;
	semaphore->count = count;
	return semaphore;
}

// Aborts where a task would wait for ever.
bool xSemaphoreTake(SemaphoreHandle_t semaphore, int ticks)
{
	while (!semaphore->count && ticks) {
		assert(kHostTask == gTask);
		gTask = kXsTask;
		xsBeginHost(machine);
		xsResult = xsNewHostFunction(host_turn, 1);
		xsResult = xsCallFunction1(xsResult, xsUndefined, xsFalse);
		assert(xsmcTest(xsResult));
		xsEndHost(machine);
		gTask = kHostTask;
	}
	return semaphore->count && semaphore->count--;
}

void xSemaphoreGive(SemaphoreHandle_t semaphore) { assert(semaphore->count++ < semaphore->most); }

void ble_npl_callout_init(struct ble_npl_callout *callout, void *queue, void (*run)(struct ble_npl_event *), void *argument)
{
	callout->run = run;
}

void ble_npl_callout_reset(struct ble_npl_callout *callout, int ticks) { due = callout; }

void host_ble_sync(xsMachine *the)
{
	machine = the;
	ON_HOST_TASK((ble_hs_cfg.sync_cb(), 0));
}

void host_ble_wait(xsMachine *the)
{
	struct ble_npl_callout *callout = due;
	due = NULL;
	ON_HOST_TASK((callout->run(NULL), 0));
}

int note(const char *format, ...)
{
	va_list values;
	va_start(values, format);
	vsnprintf(calls + strlen(calls), sizeof(calls) - strlen(calls) - 1, format, values);
	va_end(values);
	strcat(calls, "\n");
	return 0;
}

int noteBuffer(const char *what, uint16_t connection, uint16_t handle, struct os_mbuf *buffer)
{
	note("%s %d %d: %d bytes", what, connection, handle, buffer->length);
	free(buffer);
	return 0;
}

// What the firmware has asked for since the last call.
void host_ble_calls(xsMachine *the)
{
	xsmcSetString(xsResult, calls);
	*calls = 0;
}

int os_mbuf_append(struct os_mbuf *buffer, const void *bytes, uint16_t length)
{
	if (length)
		memcpy(buffer->bytes + buffer->length, bytes, length);
	buffer->length += length;
	return 0;
}

struct os_mbuf *ble_hs_mbuf_from_flat(const void *bytes, uint16_t length)
{
	struct os_mbuf *buffer = calloc(1, sizeof(*buffer));
	os_mbuf_append(buffer, bytes, length);
	return buffer;
}

int ble_hs_mbuf_to_flat(const struct os_mbuf *buffer, void *bytes, uint16_t room, uint16_t *length)
{
	memcpy(bytes, buffer->bytes, *length = (buffer->length < room) ? buffer->length : room);
	return (buffer->length > room) ? BLE_HS_EMSGSIZE : 0;
}

struct os_mbuf *bufferOf(xsMachine *the, int argument)
{
	void *bytes;
	xsUnsignedValue length;
	xsmcGetBufferReadable(xsArg(argument), &bytes, &length);
	return ble_hs_mbuf_from_flat(bytes, length);
}

int ble_uuid_init_from_buf(ble_uuid_any_t *uuid, const void *bytes, size_t length)
{
	if ((2 != length) && (4 != length) && (16 != length))
		return BLE_HS_EINVAL;
	uuid->u.type = 8 * length;
	memcpy((2 == length) ? (void *)&uuid->u16.value : (4 == length) ? (void *)&uuid->u32.value : uuid->u128.value, bytes, length);
	return 0;
}

uint16_t ble_uuid_u16(const ble_uuid_t *uuid)
{
	return (BLE_UUID_TYPE_16 == uuid->type) ? ((const ble_uuid_any_t *)uuid)->u16.value : 0;
}
