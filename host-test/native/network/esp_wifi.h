// Stands in for ESP-IDF's header.

#pragma once

#include "esp_netif.h"

typedef struct {
	int8_t rssi;
} wifi_ap_record_t;

esp_err_t esp_wifi_sta_get_ap_info(wifi_ap_record_t *network);
