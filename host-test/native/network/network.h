#pragma once

#include "xsmc.h"
#include "xsHost.h"

// Runs `job` on lwIP's thread, and waits for it.
void on_lwip_thread(void (*job)(void *data), void *data);
// On lwIP's thread, before each call that the firmware makes to it.
void radio_before_call(void);
