// Counts and times rising edges, for pulse.ts.

#include "../shared/wattlet-error.h"
#include "xsHost.h"

#include <string.h>

#include "driver/gpio.h"
#include "esp_attr.h"
#include "esp_private/sar_periph_ctrl.h"
#include "esp_timer.h"
#include "freertos/FreeRTOS.h"

// A meter chip has two outputs.
#define SLOTS 2
// No meter chip pulses this fast, so a closer edge is ringing.
#define MIN_PERIOD_MICROSECONDS 50

typedef struct {
	bool open;
	gpio_num_t pin;
	uint32_t count;
	uint32_t edgeAt;
} Pulses;

static Pulses gPulses[SLOTS];
static portMUX_TYPE gLock = portMUX_INITIALIZER_UNLOCKED;

// In IRAM with all that it calls, so that it also runs while flash is erased or written.
static void IRAM_ATTR onEdge(void *context)
{
	Pulses *pulses = context;
	portENTER_CRITICAL_ISR(&gLock);
	uint32_t now = esp_timer_get_time();
	if (now - pulses->edgeAt >= MIN_PERIOD_MICROSECONDS) {
		pulses->count++;
		pulses->edgeAt = now;
	}
	portEXIT_CRITICAL_ISR(&gLock);
}

static Pulses *getOpenSlot(xsMachine *the)
{
	unsigned slot = xsmcToInteger(xsArg(0));
	if ((slot >= SLOTS) || !gPulses[slot].open)
		xsUnknownError("the input is closed");
	return &gPulses[slot];
}

void wattlet_pulse_open(xsMachine *the)
{
	gpio_num_t pin = xsmcToInteger(xsArg(0));
	int slot = 0;
	while ((slot < SLOTS) && gPulses[slot].open)
		slot++;
	if (SLOTS == slot)
		xsUnknownError("no pulse input is free");
	gPulses[slot] = (Pulses){.pin = pin, .edgeAt = esp_timer_get_time()};

#if CONFIG_IDF_TARGET_ESP32
	// Erratum GPIO-3.11: these two dip each time the ADC is powered up, as Wi-Fi does on waking. So it stays on.
	if ((GPIO_NUM_36 == pin) || (GPIO_NUM_39 == pin))
		sar_periph_ctrl_adc_oneshot_power_acquire();
#endif

	// The other input may have installed the service. Nothing else may use it: see pins/edges.ts.
	esp_err_t error = gpio_install_isr_service(ESP_INTR_FLAG_IRAM);
	if (!error || (ESP_ERR_INVALID_STATE == error))
		error = gpio_set_intr_type(pin, GPIO_INTR_POSEDGE);
	if (!error)
		error = gpio_isr_handler_add(pin, onEdge, &gPulses[slot]);
	wattlet_check(the, "pulse input", error);
	gPulses[slot].open = true;
	xsmcSetInteger(xsResult, slot);
}

void wattlet_pulse_close(xsMachine *the)
{
	Pulses *pulses = getOpenSlot(the);
	gpio_isr_handler_remove(pulses->pin);
	pulses->open = false;
}

void wattlet_pulse_read(xsMachine *the)
{
	Pulses *pulses = getOpenSlot(the);
	xsUnsignedValue offset = xsmcToInteger(xsArg(2)), length;
	uint32_t reading[3];
	void *into;
	xsmcGetBufferWritable(xsArg(1), &into, &length);
	if ((offset > length) || (length - offset < sizeof(reading)))
		xsRangeError("no room for a reading");

	// The time is taken under the lock, so that it is never before the edge's.
	portENTER_CRITICAL(&gLock);
	reading[0] = pulses->count;
	reading[1] = pulses->edgeAt;
	reading[2] = esp_timer_get_time();
	portEXIT_CRITICAL(&gLock);
	memcpy((uint8_t *)into + offset, reading, sizeof(reading));
}
