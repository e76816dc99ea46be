// Stands in for ESP-IDF's header.

#define ESP_OK 0

typedef int esp_err_t;
