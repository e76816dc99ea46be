// Stands in for NimBLE's header.

#define nimble_port_init() ESP_OK
#define nimble_port_run() ((void)0)
#define nimble_port_get_dflt_eventq() NULL
