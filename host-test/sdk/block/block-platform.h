// The SDK's Linux platform, with the chip's allocator and module loader from the SDK's xsHosts.c.

#pragma once

#include "lin_xs.h"

#undef mxUseDefaultBuildKeys
#undef mxUseDefaultChunkAllocation
#undef mxUseDefaultSlotAllocation
#undef mxUseDefaultFindModule
#undef mxUseDefaultLoadModule
#undef mxUseDefaultParseScript

// What lin_xs.c and the allocator keep in a machine.
#undef mxMachinePlatform
#define mxMachinePlatform \
	GMainContext *workerContext; \
	GMutex workerMutex; \
	txWorkerJob *workerQueue; \
	void *host, *demarshall; \
	uint8_t *heap, *heap_ptr, *heap_pend;
