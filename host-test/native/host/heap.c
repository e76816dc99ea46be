// The system heap: AddressSanitizer's, with a size.

#include "xsmc.h"
#include "xsHost.h"
#include "esp_system.h"

#include <malloc.h>
#include <stdatomic.h>

// What ESP-IDF's allocator adds to a block.
#define BLOCK_HEADER 4

static atomic_int gSize = 1 << 24, gUsed, gPeak, gUntilFailure;

void *c_malloc(size_t size)
{
	int cost = size + BLOCK_HEADER;
	if ((gUntilFailure && !--gUntilFailure) || (gUsed + cost > gSize))
		return NULL;
	if ((gUsed += cost) > gPeak)
		gPeak = gUsed;
	return malloc(size);
}

void *c_calloc(size_t count, size_t size)
{
	void *block = c_malloc(count * size);
	return block ? memset(block, 0, count * size) : NULL;
}

void c_free(void *block)
{
	// Under AddressSanitizer this is the size that was asked for.
	if (block)
		gUsed -= malloc_usable_size(block) + BLOCK_HEADER;
	free(block);
}

uint32_t esp_get_free_heap_size(void)
{
	return (gSize > gUsed) ? gSize - gUsed : 0;
}

void host_heap_used(xsMachine *the)
{
	xsmcSetInteger(xsResult, gUsed);
}

void host_heap_peak(xsMachine *the)
{
	xsmcSetInteger(xsResult, atomic_exchange(&gPeak, gUsed));
}

void host_heap_leave(xsMachine *the)
{
	gSize = gUsed + xsmcToInteger(xsArg(0));
}

void host_heap_fail(xsMachine *the)
{
	xsmcSetInteger(xsResult, atomic_exchange(&gUntilFailure, xsmcToInteger(xsArg(0))));
}
