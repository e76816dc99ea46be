// Stands in for FreeRTOS. There is one thread, so waiting runs the XS task.

#pragma once

#define portMAX_DELAY 0

typedef void *SemaphoreHandle_t;

SemaphoreHandle_t xSemaphoreCreateBinary(void);
void xSemaphoreTake(SemaphoreHandle_t semaphore, int ticks);
void xSemaphoreGive(SemaphoreHandle_t semaphore);
