// Stands in for the header of the SDK's IO modules.

#pragma once

#include "xs.h"

// A function among the options that are the first argument, or NULL.
xsSlot *builtinGetCallback(xsMachine *the, xsIdentifier id);
