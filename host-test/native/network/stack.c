// Makes Debian's lwIP behave as ESP-IDF builds it, on a virtual clock. A function here takes the place of the
// library's of the same name, also in the library's own calls.

#define _GNU_SOURCE

#include "network.h"

#include <dlfcn.h>
#include <semaphore.h>
#include <stdatomic.h>

#include "lwip/priv/tcp_priv.h"
#include "lwip/priv/tcpip_priv.h"
#include "lwip/timeouts.h"

#define ORIGINAL(name) ((typeof(name) *)dlsym(RTLD_NEXT, #name))

static atomic_uint gNow;
static atomic_int gConnections;
static atomic_bool gLoseTimer;

typedef struct {
	void (*job)(void *data);
	void *data;
	sem_t done;
} Errand;

static void runErrand(void *data)
{
	Errand *errand = data;
	errand->job(errand->data);
	sem_post(&errand->done);
}

void on_lwip_thread(void (*job)(void *data), void *data)
{
	Errand errand = {job, data};
	sem_init(&errand.done, 0, 0);
	if (tcpip_callback(runErrand, &errand))
		abort();
	while (sem_wait(&errand.done))
		continue;
}

typedef struct {
	tcpip_api_call_fn function;
	struct tcpip_api_call_data *call;
	err_t result;
} ApiCall;

static void runApiCall(void *data)
{
	ApiCall *api = data;
	radio_before_call();
	api->result = api->function(api->call);
}

// Debian's takes a lock, and stays on the caller's thread.
err_t tcpip_api_call(tcpip_api_call_fn function, struct tcpip_api_call_data *call)
{
	ApiCall api = {function, call};
	on_lwip_thread(runApiCall, &api);
	return api.result;
}

u32_t sys_now(void)
{
	return gNow;
}

static void advance(void *ms)
{
	for (u32_t left = *(int *)ms, step; left; left -= step) {
		step = LWIP_MIN(left, sys_timeouts_sleeptime());
		gNow += step;
		sys_check_timeouts();
	}
}

void stack_advance(xsMachine *the)
{
	on_lwip_thread(advance, &(int){xsmcToInteger(xsArg(0))});
}

// Without memory, and with assertions off, the chip's does nothing.
void sys_timeout(u32_t ms, sys_timeout_handler handler, void *context)
{
	if (!atomic_exchange(&gLoseTimer, false))
		ORIGINAL(sys_timeout)(ms, handler, context);
}

void stack_lose_timer(xsMachine *the)
{
	gLoseTimer = true;
}

void *mem_malloc(mem_size_t size)
{
	return c_malloc(size);
}

void mem_free(void *block)
{
	c_free(block);
}

// Debian's asserts where it has no memory for a timer, and its messages are also the test's.
static bool isCounted(memp_t type)
{
	return (MEMP_SYS_TIMEOUT != type) && (MEMP_TCPIP_MSG_API != type);
}

void *memp_malloc(memp_t type)
{
	if ((MEMP_TCP_PCB == type) && (CONFIG_LWIP_MAX_ACTIVE_TCP == gConnections))
		return NULL;
	void *block = (isCounted(type) ? c_malloc : malloc)(memp_pools[type]->size);
	gConnections += block && (MEMP_TCP_PCB == type);
	return block;
}

void memp_free(memp_t type, void *block)
{
	gConnections -= block && (MEMP_TCP_PCB == type);
	(isCounted(type) ? c_free : free)(block);
}

// The library is not instrumented. Reading the connection here shows up one that it has freed.
static void touch(volatile struct tcp_pcb *pcb)
{
	(void)pcb->state;
}

err_t tcp_enqueue_flags(struct tcp_pcb *pcb, u8_t flags)
{
	if (flags & TCP_SYN) {
		pcb->snd_buf = TCP_SND_BUF;
		pcb->rcv_wnd = pcb->rcv_ann_wnd = TCP_WND;
	}
	return ORIGINAL(tcp_enqueue_flags)(pcb, flags);
}

err_t tcp_write(struct tcp_pcb *pcb, const void *bytes, u16_t count, u8_t flags)
{
	if (pcb->snd_queuelen >= TCP_SND_QUEUELEN)
		return ERR_MEM;
	err_t error = ORIGINAL(tcp_write)(pcb, bytes, count, flags);
	LWIP_ASSERT("the chip would have refused this write", pcb->snd_queuelen <= TCP_SND_QUEUELEN);
	return error;
}

void tcp_recved(struct tcp_pcb *pcb, u16_t count)
{
	touch(pcb);
	ORIGINAL(tcp_recved)(pcb, count);
	if (pcb->rcv_nxt + pcb->rcv_ann_wnd - pcb->rcv_ann_right_edge >= TCP_WND_UPDATE_THRESHOLD) {
		tcp_ack_now(pcb);
		tcp_output(pcb);
	}
}

err_t tcp_output(struct tcp_pcb *pcb)
{
	touch(pcb);
	return ORIGINAL(tcp_output)(pcb);
}

// A window that is not wide open means unread input, and makes the close a reset.
err_t tcp_close(struct tcp_pcb *pcb)
{
	if ((LISTEN != pcb->state) && (TCP_WND == pcb->rcv_wnd))
		pcb->rcv_wnd = kLibraryWindow;
	return ORIGINAL(tcp_close)(pcb);
}

void stack_segment_size(xsMachine *the)
{
	xsmcSetInteger(xsResult, TCP_MSS);
}
