// Stands in for ESP-IDF's header.

#pragma once

#include "lwip/netif.h"

enum { ESP_OK };

typedef int esp_err_t;
typedef struct netif esp_netif_t;
typedef struct {
	ip4_addr_t ip;
} esp_netif_ip_info_t;

#define esp_ip4addr_ntoa ip4addr_ntoa_r

size_t esp_netif_get_nr_of_ifs(void);
esp_netif_t *esp_netif_get_handle_from_ifkey(const char *key);
esp_err_t esp_netif_get_ip_info(esp_netif_t *netif, esp_netif_ip_info_t *info);
