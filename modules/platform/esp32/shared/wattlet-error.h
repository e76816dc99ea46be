#pragma once

#include "xsmc.h"

#include "esp_err.h"

// The image has no names for errors. esp_err.h and each component's header have them by these numbers.
static inline void wattlet_check(xsMachine *the, const char *what, esp_err_t error)
{
	if (error)
		xsUnknownError("%s: error 0x%x", what, (unsigned)error);
}
