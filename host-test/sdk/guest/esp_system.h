// Stands in for ESP-IDF's header, with what a C3 has free beside Wi-Fi and Bluetooth.

#pragma once

#define esp_get_free_heap_size() (80u * 1024)
