// The TLS worker as a thread, with a pipe for its queue.

#include "wattlet-tls-worker.h"

#include "xsmc.h"
#include "xsHost.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

struct TlsWorker {
	int pipe[2];
	// Not used, but counted in the heap as the chip's is.
	char stack[TLS_WORKER_STACK];
};

typedef struct {
	TlsJob job;
	void *context;
} Message;

static atomic_int gJobs, gHeldJob;

static void *work(void *context)
{
	TlsWorker *worker = context;
	for (Message message; (read(worker->pipe[0], &message, sizeof(message)) > 0) && message.job;) {
		for (gJobs++; gJobs == gHeldJob;)
			usleep(1000);
		message.job(message.context);
	}
	close(worker->pipe[0]);
	close(worker->pipe[1]);
	c_free(worker);
	return NULL;
}

TlsWorker *wattlet_tls_worker_start(void)
{
	pthread_t thread;
	TlsWorker *worker = c_malloc(sizeof(TlsWorker));
	if (worker && (pipe(worker->pipe) || pthread_create(&thread, NULL, work, worker) || pthread_detach(thread)))
		abort();
	return worker;
}

void wattlet_tls_worker_post(TlsWorker *worker, TlsJob job, void *context)
{
	Message message = {job, context};
	if (write(worker->pipe[1], &message, sizeof(message)) < 0)
		abort();
}

// (nth, or 0 for none). That job takes for as long as a test likes.
void host_hold_job(xsMachine *the)
{
	gHeldJob = xsmcToInteger(xsArg(0));
}

void host_job_is_held(xsMachine *the)
{
	xsmcSetBoolean(xsResult, gHeldJob && (gJobs == gHeldJob));
}
