// The date that the firmware and mbedTLS see.

#include "xsmc.h"

#include <stdatomic.h>
#include <time.h>

static atomic_long gSeconds;

time_t time(time_t *also)
{
	return also ? (*also = gSeconds) : gSeconds;
}

// (seconds since 1970)
void host_set_date(xsMachine *the)
{
	gSeconds = xsmcToNumber(xsArg(0));
}
