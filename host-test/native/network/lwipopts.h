// Debian's options, with the chip's sizes. stack.c makes the library keep to them.

#pragma once

#include_next "lwipopts.h"

enum { kLibraryWindow = TCP_WND };

#undef TCP_MSS
#undef TCP_WND
#undef TCP_SND_BUF
#define TCP_MSS CONFIG_LWIP_TCP_MSS
#define TCP_WND CONFIG_LWIP_TCP_WND_DEFAULT
#define TCP_SND_BUF CONFIG_LWIP_TCP_SND_BUF_DEFAULT
