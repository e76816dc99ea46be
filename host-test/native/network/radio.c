// The station's interface. Its IP packets come from the guest and go to it, and never leave the process.

#include "network.h"
#include "esp_netif.h"

#include "lwip/inet_chksum.h"
#include "lwip/ip4.h"
#include "lwip/priv/tcp_priv.h"
#include "lwip/tcpip.h"

typedef struct Frame {
	struct Frame *next;
	int length;
	uint8_t bytes[];
} Frame;

// As on the chip, lwIP is lent the radio's buffer.
typedef struct {
	struct pbuf_custom pbuf;
	uint8_t bytes[];
} Buffer;

// One thread at a time uses these: the guest's waits while lwIP's works.
static struct netif gStation;
static Frame *gIncoming, *gOutgoing;
static int gBuffers, gCallsUntilArrival;
static bool gStarted, gSlow;

static Frame *append(Frame **list, int length)
{
	while (*list)
		list = &(*list)->next;
	*list = calloc(1, sizeof(Frame) + length);
	(*list)->length = length;
	return *list;
}

static Frame *takeFirst(Frame **list)
{
	Frame *frame = *list;
	if (frame)
		*list = frame->next;
	return frame;
}

static err_t transmit(struct netif *netif, struct pbuf *packet, const ip4_addr_t *nextHop)
{
	int waiting = 0;
	for (Frame *frame = gOutgoing; gSlow && frame; frame = frame->next)
		waiting++;
	if (waiting >= CONFIG_ESP_WIFI_DYNAMIC_TX_BUFFER_NUM)
		return ERR_MEM;
	pbuf_copy_partial(packet, append(&gOutgoing, packet->tot_len)->bytes, packet->tot_len, 0);
	return ERR_OK;
}

static void freeBuffer(struct pbuf *pbuf)
{
	gBuffers--;
	c_free(pbuf);
}

// The guest leaves them out. UDP may go without.
static void addChecksums(struct pbuf *packet)
{
	struct ip_hdr *header = packet->payload;
	IPH_CHKSUM_SET(header, inet_chksum(header, IP_HLEN));
	if (IP_PROTO_TCP != IPH_PROTO(header))
		return;
	ip4_addr_t from = {header->src.addr}, to = {header->dest.addr};
	pbuf_remove_header(packet, IP_HLEN);
	((struct tcp_hdr *)packet->payload)->chksum = inet_chksum_pseudo(packet, IP_PROTO_TCP, packet->len, &from, &to);
	pbuf_header_force(packet, IP_HLEN);
}

static void receive(Frame *frame)
{
	Buffer *buffer = (gBuffers < CONFIG_ESP_WIFI_DYNAMIC_RX_BUFFER_NUM) ? c_malloc(sizeof(Buffer) + frame->length) : NULL;
	if (!buffer)
		return;
	gBuffers++;
	buffer->pbuf.custom_free_function = freeBuffer;
	memcpy(buffer->bytes, frame->bytes, frame->length);
	struct pbuf *packet = pbuf_alloced_custom(PBUF_RAW, frame->length, PBUF_REF, &buffer->pbuf, buffer->bytes, frame->length);
	addChecksums(packet);
	ip4_input(packet, &gStation);
#if TCP_QUEUE_OOSEQ && !CONFIG_LWIP_TCP_QUEUE_OOSEQ
	for (struct tcp_pcb *pcb = tcp_active_pcbs; pcb; pcb = pcb->next)
		tcp_free_ooseq(pcb);
#endif
}

static void receiveAll(void *unused)
{
	for (Frame *frame; (frame = takeFirst(&gIncoming)); free(frame))
		receive(frame);
}

void radio_before_call(void)
{
	if (gCallsUntilArrival && !--gCallsUntilArrival)
		receiveAll(NULL);
}

static err_t describe(struct netif *netif)
{
	netif->output = transmit;
	netif->mtu = 1500;
	netif->flags = NETIF_FLAG_BROADCAST | NETIF_FLAG_IGMP | NETIF_FLAG_LINK_UP;
	return ERR_OK;
}

static void addStation(void *unused)
{
	netif_add(&gStation, NULL, NULL, NULL, NULL, describe, NULL);
	netif_set_default(&gStation);
	netif_set_up(&gStation);
}

void radio_start(xsMachine *the)
{
	tcpip_init(NULL, NULL);
	on_lwip_thread(addStation, NULL);
	gStarted = true;
}

static void setAddress(void *address)
{
	netif_set_addr(&gStation, address, &(ip4_addr_t){PP_HTONL(0xffffff00)}, NULL);
}

void radio_set_address(xsMachine *the)
{
	on_lwip_thread(setAddress, &(ip4_addr_t){ipaddr_addr(xsmcToString(xsArg(0)))});
}

void radio_queue(xsMachine *the)
{
	void *bytes;
	xsUnsignedValue length;
	xsmcGetBufferReadable(xsArg(0), &bytes, &length);
	memcpy(append(&gIncoming, length)->bytes, bytes, length);
}

void radio_arrive(xsMachine *the)
{
	gCallsUntilArrival = xsmcToInteger(xsArg(0));
	xsmcSetBoolean(xsResult, NULL != gIncoming);
	if (gIncoming && !gCallsUntilArrival)
		on_lwip_thread(receiveAll, NULL);
}

void radio_take(xsMachine *the)
{
	Frame *frame = takeFirst(&gOutgoing);
	if (frame)
		xsmcSetArrayBuffer(xsResult, frame->bytes, frame->length);
	free(frame);
}

void radio_slow_down(xsMachine *the)
{
	gSlow = true;
}

void radio_buffers(xsMachine *the)
{
	xsmcSetInteger(xsResult, gBuffers);
}

size_t esp_netif_get_nr_of_ifs(void)
{
	return gStarted;
}

esp_netif_t *esp_netif_get_handle_from_ifkey(const char *key)
{
	return (gStarted && !strcmp(key, "WIFI_STA_DEF")) ? &gStation : NULL;
}

esp_err_t esp_netif_get_ip_info(esp_netif_t *netif, esp_netif_ip_info_t *info)
{
	info->ip = *netif_ip4_addr(netif);
	return ESP_OK;
}
