// UDP. The SDK's queues packets without a bound, and joins groups from outside lwIP's task.

#include "wattlet-socket.h"
#include "builtinCommon.h"
#include "mc.xs.h"

#include "lwip/igmp.h"
#include "lwip/udp.h"

// For all sockets together. While the XS task is busy, packets beyond this are dropped.
#define MAX_WAITING_BYTES 4096
// So that a flood of mDNS leaves room for an answer to the device.
#define MAX_WITH_MULTICAST 3072

// A copy, as lwIP's own would keep one of the radio's few buffers.
typedef struct Packet {
	struct Packet *next;
	ip_addr_t address;
	uint16_t port, length;
	uint8_t bytes[];
} Packet;

// lwIP's task alone uses these fields.
typedef struct {
	Socket socket;
	struct udp_pcb *pcb;
	Packet *packets;
	int count;
} Udp;

typedef struct {
	ip_addr_t address;
	uint16_t port;
	void *bytes;
} Outgoing;

static int gWaitingBytes;

static bool hasRoom(int size, const ip_addr_t *to)
{
	if (!ip_addr_ismulticast(to))
		return gWaitingBytes + size <= MAX_WAITING_BYTES;
	return (gWaitingBytes + size <= MAX_WITH_MULTICAST) && !wattlet_heap_below(kHeapFloor);
}

static void onPacket(void *context, struct udp_pcb *pcb, struct pbuf *bytes, const ip_addr_t *address, u16_t port)
{
	Udp *udp = context;
	int size = sizeof(Packet) + bytes->tot_len;
	Packet *packet = hasRoom(size, ip_current_dest_addr()) ? c_malloc(size) : NULL;
	if (packet) {
		*packet = (Packet){NULL, *address, port, bytes->tot_len};
		pbuf_copy_partial(bytes, packet->bytes, packet->length, 0);
		Packet **link = &udp->packets;
		while (*link)
			link = &(*link)->next;
		*link = packet;
		udp->count++;
		gWaitingBytes += size;
		wattlet_socket_raise(context, kSocketReadable);
	}
	pbuf_free(bytes);
}

static int countPackets(Socket *socket, void *data, int event)
{
	int count = ((Udp *)socket)->count;
	return count ? count : -1;
}

static int takePacket(Socket *socket, void *result, int number)
{
	Udp *udp = (Udp *)socket;
	Packet *packet = *(Packet **)result = udp->packets;
	if (!packet)
		return false;
	udp->packets = packet->next;
	udp->count--;
	gWaitingBytes -= sizeof(Packet) + packet->length;
	return true;
}

static int release(Socket *socket, void *data, int number)
{
	struct udp_pcb *pcb = ((Udp *)socket)->pcb;
	if (pcb)
		udp_remove(pcb);
	for (Packet *packet; takePacket(socket, &packet, 0);)
		c_free(packet);
	return 0;
}

static const SocketKind kind = {SOCKET_HOOKS, countPackets, release};

static int bindTo(Socket *socket, void *timeToLive, int port)
{
	struct udp_pcb *pcb = ((Udp *)socket)->pcb = udp_new();
	if (!pcb)
		return ERR_MEM;
	if (*(int *)timeToLive) {
		pcb->ttl = *(int *)timeToLive;
		udp_set_multicast_ttl(pcb, pcb->ttl);
	}
	udp_recv(pcb, onPacket, socket);
	return udp_bind(pcb, IP_ADDR_ANY, port);
}

static int sendPacket(Socket *socket, void *data, int length)
{
	Outgoing *outgoing = data;
	struct pbuf *bytes = pbuf_alloc(PBUF_TRANSPORT, length, PBUF_RAM);
	if (!bytes)
		return ERR_MEM;
	if (length)
		pbuf_take(bytes, outgoing->bytes, length);
	err_t error = udp_sendto(((Udp *)socket)->pcb, bytes, &outgoing->address, outgoing->port);
	pbuf_free(bytes);
	return error;
}

// On every interface.
static int setMembership(Socket *socket, void *group, int member)
{
	return (member ? igmp_joingroup : igmp_leavegroup)(IP4_ADDR_ANY4, ip_2_ip4((ip_addr_t *)group));
}

// ({port, timeToLive, onReadable}, each optional)
void wattlet_udp_open(xsMachine *the)
{
	xsSlot *onReadable = builtinGetCallback(the, xsID_onReadable);
	xsmcVars(1);
	xsmcGet(xsVar(0), xsArg(0), xsID_port);
	int port = wattlet_socket_number(the, &xsVar(0), 0xffff);
	xsmcGet(xsVar(0), xsArg(0), xsID_timeToLive);
	int timeToLive = wattlet_socket_number(the, &xsVar(0), 0xff);
	Socket *socket = wattlet_socket_new(the, &kind, sizeof(Udp));
	wattlet_socket_open(the, bindTo, socket, &timeToLive, port);
	socket->callbacks[kSocketReadable] = onReadable;
	wattlet_socket_watch(the, socket, &xsThis);
}

void wattlet_udp_read(xsMachine *the)
{
	Packet *packet;
	char address[IPADDR_STRLEN_MAX];
	xsmcVars(1);
	if (!wattlet_in_lwip(takePacket, wattlet_socket_of(the, &xsThis, &kind), &packet, 0))
		return;
	xsmcSetArrayBuffer(xsResult, packet->bytes, packet->length);
	xsmcSetInteger(xsVar(0), packet->port);
	ipaddr_ntoa_r(&packet->address, address, sizeof(address));
	c_free(packet);
	xsmcSet(xsResult, xsID_port, xsVar(0));
	xsmcSetString(xsVar(0), address);
	xsmcSet(xsResult, xsID_address, xsVar(0));
}

// (bytes, address, port)
void wattlet_udp_write(xsMachine *the)
{
	Outgoing outgoing = {wattlet_socket_address(the, &xsArg(1)), wattlet_socket_number(the, &xsArg(2), 0xffff)};
	xsUnsignedValue length;
	xsmcGetBufferReadable(xsArg(0), &outgoing.bytes, &length);
	if ((length > 0xffff) || wattlet_in_lwip(sendPacket, wattlet_socket_of(the, &xsThis, &kind), &outgoing, length))
		xsUnknownError("UDP send failed");
}

void wattlet_udp_add(xsMachine *the)
{
	ip_addr_t group = wattlet_socket_address(the, &xsArg(0));
	wattlet_in_lwip(setMembership, wattlet_socket_of(the, &xsThis, &kind), &group, true);
}

void wattlet_udp_remove(xsMachine *the)
{
	ip_addr_t group = wattlet_socket_address(the, &xsArg(0));
	wattlet_in_lwip(setMembership, wattlet_socket_of(the, &xsThis, &kind), &group, false);
}
