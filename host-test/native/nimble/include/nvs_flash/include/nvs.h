// Stands in for ESP-IDF's header.

#define nvs_open(name, mode, handle) (*(handle) = ESP_OK)
#define nvs_erase_all(handle) ((void)0)
#define nvs_commit(handle) ((void)0)
#define nvs_close(handle) ((void)0)

typedef int nvs_handle_t;
