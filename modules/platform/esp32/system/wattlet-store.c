// How full the key-value store is, which the SDK's module does not tell.

#include "xsmc.h"
#include "xsHost.h"

#include "nvs_flash/include/nvs.h"

#define ENTRY_BYTES 32
// As in store.ts.
#define NAMESPACE "wattlet"

void wattlet_store_free(xsMachine *the)
{
	nvs_stats_t stats;
	// It fails once a page could not be written, but the other pages still can be.
	if (!nvs_get_stats(NULL, &stats))
		xsmcSetInteger(xsResult, stats.available_entries * ENTRY_BYTES);
}

// (key)
void wattlet_store_length_of(xsMachine *the)
{
	const char *key = xsmcToString(xsArg(0));
	nvs_handle_t handle;
	size_t length;
	if (nvs_open(NAMESPACE, NVS_READONLY, &handle))
		return;
	if (!nvs_get_blob(handle, key, NULL, &length))
		xsmcSetInteger(xsResult, length);
	nvs_close(handle);
}
