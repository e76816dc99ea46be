// A task that runs jobs in order, whenever XS has nothing to do.

#pragma once

// The most that may wait, the end included.
#define TLS_WORKER_JOBS 3
#define TLS_WORKER_STACK 8192

typedef struct TlsWorker TlsWorker;
typedef void (*TlsJob)(void *context);

// NULL without the memory.
TlsWorker *wattlet_tls_worker_start(void);
// Never waits. No job at all ends the worker, which then frees itself.
void wattlet_tls_worker_post(TlsWorker *worker, TlsJob job, void *context);
