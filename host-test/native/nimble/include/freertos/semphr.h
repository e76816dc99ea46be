// Stands in for FreeRTOS. There is one thread, so waiting runs the XS task.

#pragma once

#include <assert.h>

#define portMAX_DELAY -1

#define portMUX_INITIALIZER_UNLOCKED 0
#define portENTER_CRITICAL(lock) assert(!(*(lock))++)
#define portEXIT_CRITICAL(lock) assert(!--*(lock))

#define xSemaphoreCreateBinary() xSemaphoreCreateCounting(1, 0)
#define xSemaphoreCreateMutex() xSemaphoreCreateCounting(1, 1)

typedef int portMUX_TYPE, TaskHandle_t;
typedef struct { int count, most; } *SemaphoreHandle_t;

TaskHandle_t xTaskGetCurrentTaskHandle(void);
SemaphoreHandle_t xSemaphoreCreateCounting(int most, int count);
bool xSemaphoreTake(SemaphoreHandle_t semaphore, int ticks);
void xSemaphoreGive(SemaphoreHandle_t semaphore);
