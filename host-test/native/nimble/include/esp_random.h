// Stands in for ESP-IDF's header.

#define esp_random() 4000123456u
