// Stands in for the header of XS's ESP32 platform.

#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "xs.h"

typedef void (*modMessageDeliver)(void *the, void *refcon, uint8_t *message, uint16_t messageLength);

// From any thread. Fails while the queue is full.
int modMessagePostToMachineFromISR(xsMachine *the, modMessageDeliver callback, void *refcon);
// From any other thread than XS's. Waits while the queue is full.
int modMessagePostToMachine(xsMachine *the, uint8_t *message, uint16_t length, modMessageDeliver callback, void *refcon);

// The system heap, which is counted and can run out.
void *c_malloc(size_t size);
void *c_calloc(size_t count, size_t size);
void c_free(void *block);
