// What the files of the stand-in for NimBLE share. The guest plays the controller and the peers, by the host_ble_* functions.

#include "xsmc.h"
#include "xsHost.h"
#include "freertos/semphr.h"
#include "host/ble_hs.h"

#define integer(argument) xsmcToInteger(xsArg(argument))
#define ON_HOST_TASK(call) ({ gTask = kHostTask; int result = (call); gTask = kXsTask; result; })

enum { kXsTask, kHostTask };

typedef struct {
	// NULL while the place is free.
	ble_gap_event_fn *listener;
	struct ble_gap_conn_desc state;
	uint16_t mtu;
	bool reported;
} Connection;

extern TaskHandle_t gTask;

Connection *findConnection(uint16_t handle);
// It neither advertises, scans nor connects, and has no connection.
bool isIdle(void);
int tell(ble_gap_event_fn *listener, struct ble_gap_event event);
// Ends a connection's requests as it breaks.
void failRequests(uint16_t connection);

// Adds a line to what host_ble_calls gives. Both return 0, and the second frees its buffer.
int note(const char *format, ...);
int noteBuffer(const char *what, uint16_t connection, uint16_t handle, struct os_mbuf *buffer);
struct os_mbuf *bufferOf(xsMachine *the, int argument);
