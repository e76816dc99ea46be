// Takes the place of library code that is referred to, and so would be linked, but that serves nothing here.

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

#include "sdkconfig.h"

// ESP-IDF hands these two to the ROM's short printf and scanf, which links 16 KB to convert floats. XS converts its
// own, and nothing else in the image has any.
int _printf_float(void *reent, void *format, FILE *file, void *put, va_list *arguments)
{
	(void)va_arg(*arguments, double);
	return 0;
}

int _scanf_float(void *reent, void *format, FILE *file, va_list *arguments)
{
	// MATCH_FAILURE
	return 1;
}

// The SDK words ESP-IDF's errors through this, though they are no errno. Once it fails they are given by number,
// without 3 KB of texts.
int strerror_r(int error, char *text, size_t size)
{
	return EINVAL;
}

// manifest.json gives this name to the SDK's calls of tzset, which links 5 KB. The firmware has its own time zones,
// and leaves the C library at UTC.
void wattlet_stay_at_utc(void)
{
}

#if !CONFIG_VFS_SUPPORT_IO
// lwIP's own is empty too, but brings a read and a write for BSD sockets with it, 6 KB in all. Ours use the raw API.
__attribute__((weak)) void esp_vfs_lwip_sockets_register(void)
{
}
#endif
