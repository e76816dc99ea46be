// Debian builds lwIP without its resolver. resolver.c stands in for it.

#pragma once

#include "lwip/err.h"
#include "lwip/ip_addr.h"

typedef void (*dns_found_callback)(const char *name, const ip_addr_t *address, void *context);

err_t dns_gethostbyname(const char *name, ip_addr_t *address, dns_found_callback found, void *context);
