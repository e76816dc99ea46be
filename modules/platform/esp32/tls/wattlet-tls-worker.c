// The worker on FreeRTOS. It is its queue.

#include "wattlet-tls-worker.h"

#include "sdkconfig.h"
#include "freertos/FreeRTOS.h"
#include "freertos/queue.h"
#include "freertos/task.h"

// Noise, the digests and Wi-Fi use PSA's keys and the accelerators from other tasks meanwhile.
#if !CONFIG_MBEDTLS_THREADING_C
#error "sdkconfig lacks mbedTLS's locks"
#endif
// A handshake keeps the idle task from running for seconds. The worker itself is not watched.
#if CONFIG_ESP_TASK_WDT_CHECK_IDLE_TASK_CPU0
#error "sdkconfig has the watchdog watch the idle task"
#endif

// XS runs at 4.
#define PRIORITY (tskIDLE_PRIORITY + 1)

typedef struct {
	TlsJob job;
	void *context;
} Message;

static void work(void *queue)
{
	Message message;
	while (xQueueReceive(queue, &message, portMAX_DELAY) && message.job)
		message.job(message.context);
	vQueueDelete(queue);
	vTaskDelete(NULL);
}

TlsWorker *wattlet_tls_worker_start(void)
{
	QueueHandle_t queue = xQueueCreate(TLS_WORKER_JOBS, sizeof(Message));
	if (queue && (pdPASS != xTaskCreate(work, "tls", TLS_WORKER_STACK, queue, PRIORITY, NULL))) {
		vQueueDelete(queue);
		return NULL;
	}
	return (TlsWorker *)queue;
}

void wattlet_tls_worker_post(TlsWorker *worker, TlsJob job, void *context)
{
	Message message = {job, context};
	xQueueSend((QueueHandle_t)worker, &message, 0);
}
