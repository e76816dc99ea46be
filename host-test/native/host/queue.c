// The XS task's queue of messages. The guest says when one is delivered.

#include "xsmc.h"
#include "xsHost.h"

#include <pthread.h>

// As in manifest.json.
#define QUEUE_LENGTH 32

typedef struct {
	modMessageDeliver callback;
	void *refcon;
	uint8_t *bytes;
	uint16_t length;
} Message;

static pthread_mutex_t gLock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t gChanged = PTHREAD_COND_INITIALIZER;
static Message gMessages[QUEUE_LENGTH];
static int gFirst, gCount;

static int post(Message message, bool wait)
{
	pthread_mutex_lock(&gLock);
	while (wait && (QUEUE_LENGTH == gCount))
		pthread_cond_wait(&gChanged, &gLock);
	bool full = QUEUE_LENGTH == gCount;
	if (!full)
		gMessages[(gFirst + gCount++) % QUEUE_LENGTH] = message;
	pthread_cond_broadcast(&gChanged);
	pthread_mutex_unlock(&gLock);
	return -full;
}

int modMessagePostToMachineFromISR(xsMachine *the, modMessageDeliver callback, void *refcon)
{
	return post((Message){callback, refcon}, false);
}

int modMessagePostToMachine(xsMachine *the, uint8_t *message, uint16_t length, modMessageDeliver callback, void *refcon)
{
	return post((Message){callback, refcon, length ? memcpy(malloc(length), message, length) : NULL, length}, true);
}

void host_turn(xsMachine *the)
{
	bool wait = xsmcTest(xsArg(0));
	Message message = {0};
	pthread_mutex_lock(&gLock);
	while (wait && !gCount)
		pthread_cond_wait(&gChanged, &gLock);
	if (gCount) {
		message = gMessages[gFirst];
		gMessages[gFirst] = (Message){0};
		gFirst = (gFirst + 1) % QUEUE_LENGTH;
		gCount--;
	}
	pthread_cond_broadcast(&gChanged);
	pthread_mutex_unlock(&gLock);
	if (message.callback)
		message.callback(the, message.refcon, message.bytes, message.length);
	free(message.bytes);
	xsmcSetBoolean(xsResult, NULL != message.callback);
}

static void ignore(void *the, void *refcon, uint8_t *message, uint16_t length) {}

void host_fill_queue(xsMachine *the)
{
	int added = 0;
	while (!modMessagePostToMachineFromISR(the, ignore, NULL))
		added++;
	xsmcSetInteger(xsResult, added);
}
