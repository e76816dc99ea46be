// lwIP bounds each connection, but 16 of them could fill the heap. Here they share one bound, and the accepted
// ones give way. The outgoing ones, such as the broker's, do not.

#include "wattlet-tcp.h"

#include <string.h>

#include "lwip/priv/tcp_priv.h"

// Of unread input and unacknowledged output together. Above the first, windows shrink. The second is never passed.
#define BUSY_BYTES (10 * 1024)
#define MAX_BYTES (20 * 1024)

// Under the heap's floor, enough for the web app and an update.
#define FLOOR_CONNECTIONS_PER_PORT 2
// A segment's headers, its two records, and the allocator's share.
#define SEGMENT_OVERHEAD 104
// Of lwIP's queue of segments: two small ones in flight, and the part of one that a write ends in.
#define SPARE_SEGMENTS 3

static int gInputBytes;

// As tcp_write cuts them.
static int segmentSize(struct tcp_pcb *pcb)
{
	int half = pcb->snd_wnd_max / 2;
	return (half && (half < pcb->mss)) ? half : pcb->mss;
}

// ESP-IDF's lwIP allocates a whole segment, however little is written.
static int costOf(struct tcp_pcb *pcb, int segments)
{
	return segments * (segmentSize(pcb) + SEGMENT_OVERHEAD);
}

static int outputOf(struct tcp_pcb *pcb)
{
	return (pcb->state >= ESTABLISHED) ? costOf(pcb, tcp_sndqueuelen(pcb)) : 0;
}

// With the connections that are closed, and still have output.
static int heldByAll(void)
{
	int bytes = gInputBytes;
	for (struct tcp_pcb *pcb = tcp_active_pcbs; pcb; pcb = pcb->next)
		bytes += outputOf(pcb);
	return bytes;
}

static bool isTight(void)
{
	return (heldByAll() > BUSY_BYTES) || wattlet_heap_below(kHeapLow);
}

// NULL once it is closed. Until it is established, the argument is its listener.
static Connection *connectionOf(struct tcp_pcb *pcb)
{
	return (pcb->state >= ESTABLISHED) ? pcb->callback_arg : NULL;
}

// The accepted connection whose bytes have not moved for the longest, and of several the one that holds most.
static struct tcp_pcb *findStalest(struct tcp_pcb *except)
{
	struct tcp_pcb *stalest = NULL;
	uint64_t highest = 0;
	for (struct tcp_pcb *pcb = tcp_active_pcbs; pcb; pcb = pcb->next) {
		if ((pcb == except) || (INBOUND != pcb->prio))
			continue;
		Connection *connection = connectionOf(pcb);
		int held = outputOf(pcb) + (connection ? connection->inputSize : 0);
		// lwIP's own time of the last packet stands still from the close on.
		uint32_t age = tcp_ticks - (connection ? connection->movedAt : pcb->tmr);
		uint64_t rank = ((uint64_t)age << 32) | held;
		if (held && (rank > highest)) {
			stalest = pcb;
			highest = rank;
		}
	}
	return stalest;
}

static bool makeRoom(Connection *connection, int bytes)
{
	struct tcp_pcb *pcb = connection->pcb, *stalest;
	if (!connection->inputSize && !tcp_sndqueuelen(pcb))
		connection->movedAt = tcp_ticks;
	if (bytes <= 0)
		return true;
	while (((heldByAll() + bytes > MAX_BYTES) || wattlet_heap_below(kHeapCritical)) && (stalest = findStalest(pcb))) {
		if (connectionOf(stalest))
			wattlet_tcp_drop_input(connectionOf(stalest));
		tcp_abort(stalest);
	}
	return (INBOUND != pcb->prio) || (heldByAll() + bytes <= MAX_BYTES);
}

bool wattlet_tcp_admits(struct tcp_pcb *pcb)
{
	int others = 0;
	for (struct tcp_pcb *each = tcp_active_pcbs; each; each = each->next)
		others += (each != pcb) && (each->local_port == pcb->local_port) && connectionOf(each);
	return (others < FLOOR_CONNECTIONS_PER_PORT) || !wattlet_heap_below(kHeapFloor);
}

// In one block, so that many small segments cost no more than their bytes.
bool wattlet_tcp_keep_input(Connection *connection, struct pbuf *bytes)
{
	int waiting = connection->waiting, size = waiting + bytes->tot_len;
	uint8_t *input = makeRoom(connection, size - connection->inputSize) ? c_malloc(size) : NULL;
	if (!input)
		return false;
	if (waiting)
		memcpy(input, connection->input + connection->inputSize - waiting, waiting);
	pbuf_copy_partial(bytes, input + waiting, bytes->tot_len, 0);
	c_free(connection->input);
	gInputBytes += size - connection->inputSize;
	connection->input = input;
	connection->waiting = connection->inputSize = size;
	return true;
}

void wattlet_tcp_drop_input(Connection *connection)
{
	c_free(connection->input);
	gInputBytes -= connection->inputSize;
	connection->input = NULL;
	connection->waiting = connection->inputSize = 0;
}

// Only the first small writes leave at once. Those behind them gather in one segment, by Nagle's rule.
static void pace(Connection *connection)
{
	struct tcp_pcb *pcb = connection->pcb;
	if (connection->noDelay && (tcp_sndqueuelen(pcb) <= (isTight() ? 1 : 2)))
		tcp_nagle_disable(pcb);
	else
		tcp_nagle_enable(pcb);
}

bool wattlet_tcp_queue_output(Connection *connection, const void *bytes, int count)
{
	struct tcp_pcb *pcb = connection->pcb;
	int size = segmentSize(pcb), segments = (count - pcb->unsent_oversize + size - 1) / size;
	if (!makeRoom(connection, costOf(pcb, segments)) || tcp_write(pcb, bytes, count, TCP_WRITE_FLAG_COPY))
		return false;
	pace(connection);
	return true;
}

void wattlet_tcp_moved(Connection *connection)
{
	connection->movedAt = tcp_ticks;
	pace(connection);
}

// A window cannot be taken back, so an accepted connection gets the whole of it only while it uses it.
int wattlet_tcp_window(Connection *connection)
{
	struct tcp_pcb *pcb = connection->pcb;
	int most = TCP_SND_BUF;
	if (INBOUND == pcb->prio)
		most = isTight() ? TCP_MSS : connection->filledWindow ? TCP_SND_BUF : 2 * TCP_MSS;
	most = LWIP_MIN(most, (TCP_SND_QUEUELEN - SPARE_SEGMENTS) * segmentSize(pcb));
	int queued = TCP_SND_BUF - tcp_sndbuf(pcb);
	return LWIP_MAX(most - queued, 0);
}
