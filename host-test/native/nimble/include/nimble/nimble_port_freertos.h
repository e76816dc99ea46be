// Stands in for NimBLE's header.

#define nimble_port_freertos_init(task) ((void)task)
#define nimble_port_freertos_deinit() ((void)0)
