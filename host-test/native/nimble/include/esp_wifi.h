// Stands in for ESP-IDF's header.

#define esp_wifi_set_ps(mode) ((void)0)
