// The proxy's advertisements: filtered and encoded on NimBLE's task, and handed to XS many at a time.

#include "wattlet-ble.h"

// A quarter of a second of 200 of the longest a second.
#define BUFFER_BYTES 2560
#define MAX_DATA_BYTES 31
// Tags and lengths, an address of seven bytes and a signal strength of two.
#define MAX_RECORD_BYTES (17 + MAX_DATA_BYTES)
#define REPEAT_MS 1000
#define SENDER_BITS 7

enum { kHeard, kRepeated, kDropped };

typedef struct {
	// Each sender's last packet. Two that share a place only get more repeats through.
	struct { uint32_t hash, at; } last[1 << SENDER_BITS];
	int length;
	uint8_t bytes[BUFFER_BYTES];
} Batch;

static Batch *batch;
static uint32_t counts[3];
static portMUX_TYPE lock = portMUX_INITIALIZER_UNLOCKED;

// FNV-1a.
static uint32_t mix(uint32_t hash, const uint8_t *bytes, int length)
{
	while (length--)
		hash = (hash ^ *bytes++) * 16777619;
	return hash;
}

static uint8_t *putNumber(uint8_t *at, int field, uint64_t value)
{
	*at++ = field << 3;
	for (; value > 0x7f; value >>= 7)
		*at++ = value | 0x80;
	*at++ = value;
	return at;
}

// Field 1 of BluetoothLERawAdvertisementsResponse. Returns its length.
static int encode(uint8_t *record, const Heard *heard)
{
	uint64_t address = 0;
	for (int index = 5; index >= 0; index--)
		address = (address << 8) | heard->address[index];
	uint8_t *at = putNumber(record + 2, 1, address);
	at = putNumber(at, 2, (heard->rssi < 0) ? -2 * heard->rssi - 1 : 2 * heard->rssi);
	at = putNumber(at, 3, heard->random);
	*at++ = (4 << 3) | 2;
	*at++ = heard->length;
	c_memcpy(at, heard->data, heard->length);
	record[0] = (1 << 3) | 2;
	record[1] = at + heard->length - record - 2;
	return 2 + record[1];
}

static void collect(const Heard *heard, uint32_t now)
{
	uint8_t record[MAX_RECORD_BYTES];
	if ((heard->length > MAX_DATA_BYTES) || (heard->response && !heard->length))
		return;
	int length = encode(record, heard);
	uint32_t sender = mix(2166136261 + 2 * heard->random + heard->response, heard->address, 6);
	uint32_t hash = mix(sender, heard->data, heard->length);
	// FNV's last byte hardly reaches its top bits.
	int place = (uint32_t)(sender * 2654435761u) >> (32 - SENDER_BITS);
	portENTER_CRITICAL(&lock);
	if (batch) {
		counts[kHeard]++;
		if ((batch->last[place].hash == hash) && (now - batch->last[place].at < REPEAT_MS))
			counts[kRepeated]++;
		else if (batch->length + length > BUFFER_BYTES)
			counts[kDropped]++;
		else {
			batch->last[place].hash = hash;
			batch->last[place].at = now;
			c_memcpy(batch->bytes + batch->length, record, length);
			batch->length += length;
		}
	}
	portEXIT_CRITICAL(&lock);
}

// (active)
void wattlet_ble_listen(xsMachine *the)
{
	if (!batch) {
		Batch *made = c_calloc(1, sizeof(Batch));
		if (!made)
			xsUnknownError("no memory");
		portENTER_CRITICAL(&lock);
		batch = made;
		portEXIT_CRITICAL(&lock);
	}
	wattlet_ble_scan_for_proxy(xsmcToBoolean(xsArg(0)) ? kScanActive : kScanPassive, collect);
}

void wattlet_ble_stop_listening(xsMachine *the)
{
	Batch *gone = batch;
	portENTER_CRITICAL(&lock);
	batch = NULL;
	for (int at = 0; gone && (at < gone->length); at += 2 + gone->bytes[at + 1])
		counts[kDropped]++;
	portEXIT_CRITICAL(&lock);
	c_free(gone);
	wattlet_ble_scan_for_proxy(kScanNone, collect);
}

// (most bytes). The other task only appends, so what was there can be read without the lock.
void wattlet_ble_take_batch(xsMachine *the)
{
	int most = xsmcToInteger(xsArg(0)), taken = 0;
	if (!batch)
		return;
	portENTER_CRITICAL(&lock);
	int length = batch->length;
	portEXIT_CRITICAL(&lock);
	while ((taken < length) && (taken + 2 + batch->bytes[taken + 1] <= most))
		taken += 2 + batch->bytes[taken + 1];
	if (!taken)
		return;
	xsmcSetArrayBuffer(xsResult, batch->bytes, taken);
	portENTER_CRITICAL(&lock);
	batch->length -= taken;
	c_memmove(batch->bytes, batch->bytes + taken, batch->length);
	portEXIT_CRITICAL(&lock);
}

// (which)
void wattlet_ble_count_heard(xsMachine *the)
{
	xsmcSetNumber(xsResult, counts[(unsigned)xsmcToInteger(xsArg(0)) % 3]);
}
