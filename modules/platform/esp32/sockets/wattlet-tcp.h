// A TCP connection, and the bounds on what all of them hold of the system heap. Only for lwIP's task.

#pragma once

#include "wattlet-socket.h"

#include "lwip/tcp.h"

// The priority of accepted connections. When every place is taken, lwIP resets one for an outgoing connection.
#define INBOUND TCP_PRIO_MIN

// The XS task only reads `waiting`.
typedef struct Connection {
	Socket socket;
	// NULL once lwIP has freed it.
	struct tcp_pcb *pcb;
	// A copy, as lwIP's own would keep the radio's few buffers. Its last `waiting` bytes are unread.
	uint8_t *input;
	int inputSize;
	volatile int waiting;
	// What is left of the write window that was last announced.
	int window;
	// In lwIP's slow ticks: when it began to hold bytes, or last got rid of some.
	uint32_t movedAt;
	bool noDelay, filledWindow, peerClosed;
	struct Connection *nextUnaccepted;
} Connection;

// Whether `pcb`, which has just been established, may stay.
bool wattlet_tcp_admits(struct tcp_pcb *pcb);

// These two may reset other connections to make room, and fail if there is none all the same.
bool wattlet_tcp_keep_input(Connection *connection, struct pbuf *bytes);
bool wattlet_tcp_queue_output(Connection *connection, const void *bytes, int count);

void wattlet_tcp_drop_input(Connection *connection);
// The write window to announce now.
int wattlet_tcp_window(Connection *connection);
// After bytes were read or acknowledged.
void wattlet_tcp_moved(Connection *connection);
