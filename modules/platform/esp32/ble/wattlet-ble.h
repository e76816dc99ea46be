// What the two Bluetooth roles share. modules/platform/ble.ts says what each function promises.

#include "xsmc.h"
#include "xsHost.h"
#include "freertos/semphr.h"
#include "host/ble_hs.h"

#define MAX_LINKS CONFIG_BT_NIMBLE_MAX_CONNECTIONS
#define MAX_VALUE_BYTES 512

// As in events.ts.
enum {
	kBleReady, kBlePeers, kBleRead, kBleWrite, kBleConnect, kBleDisconnect, kBleResult, kBleNotification, kBlePasskey,
	kBleServiceData, kBlePiece,
	// Added to an event that is for the proxy.
	kBleProxied = 16,
};

enum { kScanNone, kScanPassive, kScanActive };

// An advertisement or a scan response. The address has its lowest byte first, as on the air.
typedef struct {
	const uint8_t *address, *data;
	uint8_t length;
	int8_t rssi;
	bool random, response;
} Heard;

extern xsMachine *gBleMachine;
extern uint8_t gBleAddressType;
// Held to start advertising or scanning, and to forbid that.
extern SemaphoreHandle_t gBleAdvertisingLock;
// As wattlet_ble_hold has left it.
extern volatile bool gBleHeld;

// From any task. While three events wait, service data is dropped and any other holds up NimBLE's task.
void wattlet_ble_post(int event, int first, int second, const void *data, int length);
// From the XS task, between xsBeginHost and xsEndHost. Leaves the handler's result in xsResult.
void wattlet_ble_call(xsMachine *the, int event, int first, int second, const void *data, int length);

void wattlet_ble_check(xsMachine *the, int error);
void wattlet_ble_get_uuid(xsMachine *the, int argument, ble_uuid_any_t *uuid);
bool wattlet_ble_is_bonded(uint16_t connection);
// Also ends its connection. Returns NimBLE's error.
int wattlet_ble_remove_bond(const ble_addr_t *peer);
// Removes a peer's old bond, so that its new pairing can go on.
int wattlet_ble_replace_bond(uint16_t connection);
// From any task. They start or stop what is wanted now.
void wattlet_ble_keep_advertising(void);
int wattlet_ble_keep_scanning(void);
// On NimBLE's task, every second.
void wattlet_ble_tend_server(void);
// From NimBLE's task. It does nothing while the proxy is not listening.
typedef void Collector(const Heard *heard, uint32_t nowMs);
// The scanner does not name its collector, so that an image without the proxy does not link it.
void wattlet_ble_scan_for_proxy(int mode, Collector *collector);
// Pauses advertising and scanning, for a change of the table or an attempt to connect.
void wattlet_ble_hold(bool held);
// It has a connection, or is making one.
bool wattlet_ble_is_client_busy(void);
// Whether the proxy has a connection to that peer.
bool wattlet_ble_is_proxied(const ble_addr_t *peer);
// The server's connections.
int wattlet_ble_count_peers(void);
// Ends the server's connections.
void wattlet_ble_drop_peers(bool bondedToo);
