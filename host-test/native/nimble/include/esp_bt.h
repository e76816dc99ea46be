// Stands in for ESP-IDF's header.

#define esp_bt_mem_release(mode) ESP_OK
