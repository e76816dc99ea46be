// What TCP, UDP and name look-ups share. lwIP is only ever called on its own task, through wattlet_in_lwip.

#pragma once

#include "xsmc.h"
#include "xsHost.h"

#include <stdbool.h>

#include "lwip/ip_addr.h"

// In the order of delivery.
enum { kSocketUnsent, kSocketReadable, kSocketWritable, kSocketEnded, kSocketEvents };

// Free bytes of the system heap. Under the floor, multicast and further connections to a port are refused. When it
// is low, accepted connections get small write windows. When it is critical, those that hold bytes are reset.
enum { kHeapFloor = 24 * 1024, kHeapLow = 16 * 1024, kHeapCritical = 8 * 1024 };

typedef struct Socket Socket;

// Runs on lwIP's task while the XS task waits, so `data` may point into the XS heap.
typedef int (*SocketJob)(Socket *socket, void *data, int number);

typedef struct {
	// First, so that XS can tell the kinds apart by it.
	xsHostHooks hooks;
	// Is given an event. Returns the number for its callback, or -1 if there is nothing to tell any more.
	SocketJob measure;
	// Lets go of all that lwIP knows of. No event is raised afterwards.
	SocketJob release;
	// In the place of `measure` and the callbacks.
	void (*deliver)(xsMachine *the, Socket *socket);
} SocketKind;

struct Socket {
	const SocketKind *kind;
	Socket *next;
	xsSlot root;
	xsSlot *callbacks[kSocketEvents];
	// A bit for each event. lwIP's task sets `raised`; `due` is what this turn still has to deliver.
	uint8_t raised, due;
	bool watched;
};

#define SOCKET_HOOKS {wattlet_socket_destructor, wattlet_socket_mark, NULL}

void wattlet_socket_destructor(void *data);
void wattlet_socket_mark(xsMachine *the, void *data, xsMarkRoot markRoot);

int wattlet_in_lwip(SocketJob job, Socket *socket, void *data, int number);
// Only on lwIP's task.
void wattlet_socket_raise(Socket *socket, int event);

bool wattlet_heap_below(uint32_t level);

// Zeroed. Throws if the network stack has not been started.
Socket *wattlet_socket_new(xsMachine *the, const SocketKind *kind, size_t size);
// Makes `object` the owner, which frees the socket when it is closed or collected.
void wattlet_socket_own(xsMachine *the, Socket *socket, xsSlot *object);
// Makes `this` the owner, and calls `job`. If that returns an error of lwIP's, frees the socket and throws.
void wattlet_socket_open(xsMachine *the, SocketJob job, Socket *socket, void *data, int number);
// Keeps `root` alive and delivers events, until wattlet_socket_free.
void wattlet_socket_watch(xsMachine *the, Socket *socket, xsSlot *root);
void wattlet_socket_free(xsMachine *the, Socket *socket);
// Frees the socket of `this`, if it still has one.
void wattlet_socket_close(xsMachine *the);

// Throws if `object` is closed, or of another kind.
Socket *wattlet_socket_of(xsMachine *the, xsSlot *object, const SocketKind *kind);

// A whole number from `value`, or 0 for undefined. Throws if it is not from 0 to `most`.
int wattlet_socket_number(xsMachine *the, xsSlot *value, int most);
// Throws if `text` is not an IP address.
ip_addr_t wattlet_socket_address(xsMachine *the, xsSlot *text);
