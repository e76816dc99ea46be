// The SDK's makefile names its own platform header on the command line.

#undef XSPLATFORM
#define XSPLATFORM "block-platform.h"
