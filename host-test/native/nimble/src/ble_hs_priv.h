// Stands in for NimBLE's private header.

extern uint16_t ble_hs_max_attrs, ble_hs_max_services, ble_hs_max_client_configs;
