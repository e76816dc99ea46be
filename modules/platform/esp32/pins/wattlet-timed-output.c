// Pulses that end on time whatever the XS task is doing, for timed-output.ts.

#include "../shared/wattlet-error.h"
#include "xsHost.h"

#include "esp_attr.h"
#include "esp_system.h"
#include "esp_timer.h"
#include "hal/gpio_ll.h"

// A flash erase stops every task, and a relay's state is saved just after its pulse has begun.
#if !CONFIG_ESP_TIMER_SUPPORTS_ISR_DISPATCH_METHOD
#error "wattlet-timed-output.c needs CONFIG_ESP_TIMER_SUPPORTS_ISR_DISPATCH_METHOD"
#endif

typedef struct Output {
	struct Output *next;
	esp_timer_handle_t timer;
	uint8_t pin, idle;
} Output;

// At most one for each pin. They last for the whole boot.
static Output *gOutputs;

static void IRAM_ATTR rest(void *context)
{
	Output *output = context;
	gpio_ll_set_level(&GPIO, output->pin, output->idle);
}

// A restart may leave the output registers as they were.
static void restAll(void)
{
	for (Output *output = gOutputs; output; output = output->next)
		rest(output);
}

// (pin, idle level)
void wattlet_timed_output_open(xsMachine *the)
{
	Output opened = {.next = gOutputs, .pin = xsmcToInteger(xsArg(0)), .idle = xsmcTest(xsArg(1))};
	if (!gOutputs)
		esp_register_shutdown_handler(restAll);
	Output *output = c_malloc(sizeof(Output));
	esp_timer_create_args_t timer = {.callback = rest, .arg = output, .dispatch_method = ESP_TIMER_ISR};
	esp_err_t error = output ? esp_timer_create(&timer, &opened.timer) : ESP_ERR_NO_MEM;
	if (error)
		c_free(output);
	wattlet_check(the, "timed output", error);
	*output = opened;
	gOutputs = output;
}

// (pin, milliseconds). 0 ends a pulse.
void wattlet_timed_output_pulse(xsMachine *the)
{
	int pin = xsmcToInteger(xsArg(0)), ms = xsmcToInteger(xsArg(1));
	Output *output = gOutputs;
	while (output && (output->pin != pin))
		output = output->next;
	if (!output)
		xsUnknownError("GPIO %d is no timed output", pin);

	// Fails if no pulse is under way.
	esp_timer_stop(output->timer);
	gpio_ll_set_level(&GPIO, pin, (ms > 0) != output->idle);
	esp_err_t error = (ms > 0) ? esp_timer_start_once(output->timer, 1000ull * ms) : ESP_OK;
	if (error)
		rest(output);
	wattlet_check(the, "timed output", error);
}
