// TCP and its listener. The SDK's cannot listen before the station has an address, and go on using a connection
// that lwIP has freed if a reset comes before it is accepted, or after the peer has closed.

#include "wattlet-tcp.h"
#include "builtinCommon.h"
#include "mc.xs.h"

#include <string.h>

// With it, ESP-IDF's lwIP polls a connection as it enters TIME_WAIT, and goes on using what onLingered has freed.
#if CONFIG_LWIP_SO_LINGER
#error "sdkconfig has lwIP's SO_LINGER on"
#endif

#define MAX_UNACCEPTED 16
// A closed connection whose output has not moved for 20 s is reset. In lwIP's ticks of 500 ms.
#define LINGER_TICKS 40

enum { kBroken = -1, kNoRoom = -2 };

typedef struct {
	Socket socket;
	struct tcp_pcb *pcb;
	Connection *unaccepted;
} Listener;

static err_t onReceived(void *context, struct tcp_pcb *pcb, struct pbuf *bytes, err_t error)
{
	Connection *connection = context;
	if (!bytes)
		connection->peerClosed = true;
	else if (wattlet_tcp_keep_input(connection, bytes))
		pbuf_free(bytes);
	else if (INBOUND != pcb->prio)
		// lwIP offers them again, and keeps one of the radio's buffers until then.
		return ERR_MEM;
	else {
		pbuf_free(bytes);
		tcp_abort(pcb);
		return ERR_ABRT;
	}
	wattlet_socket_raise(context, bytes ? kSocketReadable : kSocketEnded);
	return ERR_OK;
}

static err_t onSent(void *context, struct tcp_pcb *pcb, u16_t length)
{
	wattlet_tcp_moved(context);
	wattlet_socket_raise(context, kSocketWritable);
	return ERR_OK;
}

static err_t onConnected(void *context, struct tcp_pcb *pcb, err_t error)
{
	return onSent(context, pcb, 0);
}

static void onFreed(void *context, err_t error)
{
	((Connection *)context)->pcb = NULL;
	wattlet_socket_raise(context, kSocketEnded);
}

// lwIP would wait for ever for a peer that answers, but does not read.
static err_t onLingered(void *context, struct tcp_pcb *pcb)
{
	tcp_abort(pcb);
	return ERR_ABRT;
}

static void attach(Connection *connection, struct tcp_pcb *pcb)
{
	connection->pcb = pcb;
	tcp_arg(pcb, connection);
	tcp_recv(pcb, onReceived);
	tcp_sent(pcb, onSent);
	tcp_err(pcb, onFreed);
}

static int measureConnection(Socket *socket, void *data, int event)
{
	Connection *connection = (Connection *)socket;
	struct tcp_pcb *pcb = connection->pcb;
	switch (event) {
	case kSocketReadable:
		return connection->waiting ? connection->waiting : -1;
	case kSocketWritable:
		if (!pcb)
			return -1;
		connection->window = wattlet_tcp_window(connection);
		connection->filledWindow &= !connection->window;
		return connection->window;
	case kSocketEnded:
		// What the peer sent before it closed is read first.
		return (pcb && connection->waiting) ? -1 : 0;
	default:
		if (pcb)
			tcp_output(pcb);
		return -1;
	}
}

static int releaseConnection(Socket *socket, void *data, int number)
{
	Connection *connection = (Connection *)socket;
	struct tcp_pcb *pcb = connection->pcb;
	int unread = connection->waiting;
	wattlet_tcp_drop_input(connection);
	if (!pcb)
		return 0;
	tcp_arg(pcb, NULL);
	tcp_recv(pcb, NULL);
	tcp_sent(pcb, NULL);
	tcp_err(pcb, NULL);
	tcp_poll(pcb, onLingered, LINGER_TICKS);
	// With input unread, a close would be a reset, and drop the part of a last answer that has not left yet.
	if (unread)
		tcp_recved(pcb, unread);
	if (tcp_close(pcb))
		tcp_abort(pcb);
	return 0;
}

static const SocketKind connectionKind = {SOCKET_HOOKS, measureConnection, releaseConnection};

static int connectTo(Socket *socket, void *address, int port)
{
	struct tcp_pcb *pcb = tcp_new();
	if (!pcb)
		return ERR_MEM;
	attach((Connection *)socket, pcb);
	// As any other failure to connect, it is reported through onError.
	if (tcp_connect(pcb, address, port, onConnected))
		tcp_abort(pcb);
	return ERR_OK;
}

static int start(Socket *socket, void *data, int noDelay)
{
	struct tcp_pcb *pcb = ((Connection *)socket)->pcb;
	((Connection *)socket)->noDelay = noDelay;
	if (!pcb || (pcb->state >= ESTABLISHED))
		wattlet_socket_raise(socket, pcb ? kSocketWritable : kSocketEnded);
	return 0;
}

// Fails if the input has been dropped since the XS task looked.
static int readBytes(Socket *socket, void *into, int count)
{
	Connection *connection = (Connection *)socket;
	if (count > connection->waiting)
		return false;
	memcpy(into, connection->input + connection->inputSize - connection->waiting, count);
	connection->waiting -= count;
	if (!connection->waiting)
		wattlet_tcp_drop_input(connection);
	if (connection->pcb) {
		wattlet_tcp_moved(connection);
		tcp_recved(connection->pcb, count);
	}
	if (connection->peerClosed && !connection->waiting)
		wattlet_socket_raise(socket, kSocketEnded);
	return true;
}

// The bytes leave after this turn, so that its writes share a segment. The window shrinks by them and no more,
// as the MQTT client writes on behalf of a user who is not told what is left.
static int writeBytes(Socket *socket, void *bytes, int count)
{
	Connection *connection = (Connection *)socket;
	struct tcp_pcb *pcb = connection->pcb;
	if (!pcb)
		return kBroken;
	if (count > (int)tcp_sndbuf(pcb))
		return kNoRoom;
	if (count && !wattlet_tcp_queue_output(connection, bytes, count)) {
		tcp_abort(pcb);
		return kBroken;
	}
	wattlet_socket_raise(socket, kSocketUnsent);
	connection->window = LWIP_MAX(connection->window - count, 0);
	connection->filledWindow = !connection->window;
	return connection->window;
}

// ({from} or {address, port}, with nodelay and the callbacks)
void wattlet_tcp_open(xsMachine *the)
{
	xsSlot *onReadable = builtinGetCallback(the, xsID_onReadable);
	xsSlot *onWritable = builtinGetCallback(the, xsID_onWritable);
	xsSlot *onError = builtinGetCallback(the, xsID_onError);
	xsmcVars(1);
	xsmcGet(xsVar(0), xsArg(0), xsID_nodelay);
	int noDelay = xsmcTest(xsVar(0));

	Socket *socket;
	xsmcGet(xsVar(0), xsArg(0), xsID_from);
	if (xsmcTest(xsVar(0))) {
		socket = wattlet_socket_of(the, &xsVar(0), &connectionKind);
		if (socket->watched)
			xsUnknownError("the socket is in use");
		xsmcSetHostData(xsVar(0), NULL);
		wattlet_socket_own(the, socket, &xsThis);
	} else {
		xsmcGet(xsVar(0), xsArg(0), xsID_address);
		ip_addr_t address = wattlet_socket_address(the, &xsVar(0));
		xsmcGet(xsVar(0), xsArg(0), xsID_port);
		int port = wattlet_socket_number(the, &xsVar(0), 0xffff);
		socket = wattlet_socket_new(the, &connectionKind, sizeof(Connection));
		wattlet_socket_open(the, connectTo, socket, &address, port);
	}
	socket->callbacks[kSocketReadable] = onReadable;
	socket->callbacks[kSocketWritable] = onWritable;
	socket->callbacks[kSocketEnded] = onError;
	wattlet_socket_watch(the, socket, &xsThis);
	wattlet_in_lwip(start, socket, NULL, noDelay);
}

void wattlet_tcp_read(xsMachine *the)
{
	int count = xsmcToInteger(xsArg(0));
	Connection *connection = (Connection *)wattlet_socket_of(the, &xsThis, &connectionKind);
	int waiting = connection->waiting;
	if (!waiting)
		return;
	if ((count <= 0) || (count > waiting))
		xsRangeError("not that many bytes wait");
	void *into = xsmcSetArrayBuffer(xsResult, NULL, count);
	if (!wattlet_in_lwip(readBytes, &connection->socket, into, count))
		xsmcSetUndefined(xsResult);
}

void wattlet_tcp_write(xsMachine *the)
{
	void *bytes;
	xsUnsignedValue count;
	xsmcGetBufferReadable(xsArg(0), &bytes, &count);
	int window = wattlet_in_lwip(writeBytes, wattlet_socket_of(the, &xsThis, &connectionKind), bytes, count);
	if (kNoRoom == window)
		xsUnknownError("would block");
	if (kBroken != window)
		xsmcSetInteger(xsResult, window);
}

static int countUnaccepted(Socket *socket, void *data, int event)
{
	int count = 0;
	for (Connection *each = ((Listener *)socket)->unaccepted; each; each = each->nextUnaccepted)
		count++;
	return count ? count : -1;
}

// lwIP resets the connection if this fails.
static err_t onIncoming(void *context, struct tcp_pcb *pcb, err_t error)
{
	if (error || (countUnaccepted(context, NULL, 0) >= MAX_UNACCEPTED) || !wattlet_tcp_admits(pcb))
		return ERR_MEM;
	Connection *connection = c_calloc(1, sizeof(Connection));
	if (!connection)
		return ERR_MEM;
	connection->socket.kind = &connectionKind;
	attach(connection, pcb);
	Connection **link = &((Listener *)context)->unaccepted;
	while (*link)
		link = &(*link)->nextUnaccepted;
	*link = connection;
	wattlet_socket_raise(context, kSocketReadable);
	return ERR_OK;
}

static int takeUnaccepted(Socket *socket, void *result, int number)
{
	Listener *listener = (Listener *)socket;
	Connection *first = *(Connection **)result = listener->unaccepted;
	if (first)
		listener->unaccepted = first->nextUnaccepted;
	return NULL != first;
}

static int releaseListener(Socket *socket, void *data, int number)
{
	struct tcp_pcb *pcb = ((Listener *)socket)->pcb;
	if (pcb)
		tcp_close(pcb);
	for (Connection *connection; takeUnaccepted(socket, &connection, 0); c_free(connection))
		releaseConnection(&connection->socket, NULL, 0);
	return 0;
}

static const SocketKind listenerKind = {SOCKET_HOOKS, countUnaccepted, releaseListener};

static int listenOn(Socket *socket, void *data, int port)
{
	struct tcp_pcb *pcb = tcp_new(), *listening = NULL;
	if (!pcb)
		return ERR_MEM;
	// Connections that were closed a moment ago still hold the port.
	ip_set_option(pcb, SOF_REUSEADDR);
	tcp_setprio(pcb, INBOUND);
	err_t error = tcp_bind(pcb, IP_ADDR_ANY, port);
	if (!error)
		listening = tcp_listen_with_backlog_and_err(pcb, TCP_DEFAULT_LISTEN_BACKLOG, &error);
	if (!listening) {
		tcp_close(pcb);
		return error;
	}
	((Listener *)socket)->pcb = listening;
	tcp_arg(listening, socket);
	tcp_accept(listening, onIncoming);
	return ERR_OK;
}

// ({port, onReadable})
void wattlet_listener_open(xsMachine *the)
{
	xsSlot *onReadable = builtinGetCallback(the, xsID_onReadable);
	xsmcVars(1);
	xsmcGet(xsVar(0), xsArg(0), xsID_port);
	int port = wattlet_socket_number(the, &xsVar(0), 0xffff);
	Socket *socket = wattlet_socket_new(the, &listenerKind, sizeof(Listener));
	wattlet_socket_open(the, listenOn, socket, NULL, port);
	socket->callbacks[kSocketReadable] = onReadable;
	wattlet_socket_watch(the, socket, &xsThis);
}

// (the prototype of a connection)
void wattlet_listener_read(xsMachine *the)
{
	Connection *connection;
	if (!wattlet_in_lwip(takeUnaccepted, wattlet_socket_of(the, &xsThis, &listenerKind), &connection, 0))
		return;
	xsResult = xsNewHostInstance(xsArg(0));
	wattlet_socket_own(the, &connection->socket, &xsResult);
}
