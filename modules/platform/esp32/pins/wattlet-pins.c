// The chip's pads: their holds, and those that the flash takes. modules/platform/io.ts says what each function promises.

#include "../shared/wattlet-error.h"
#include "xsHost.h"
#include "builtinCommon.h"

#include "driver/gpio.h"
#include "esp_private/esp_gpio_reserve.h"
#include "esp_private/gpio.h"
#include "hal/gpio_ll.h"
#include "soc/io_mux_reg.h"

// From esp_private/spi_flash_os.h, which needs headers that are not on the SDK's include path.
uint8_t esp_mspi_get_io(int signal);

// The pins that were held in this boot.
static uint64_t gHeld;

// (pin, held)
void wattlet_hold_pin(xsMachine *the)
{
	gpio_num_t pin = xsmcToInteger(xsArg(0));
	bool held = xsmcTest(xsArg(1));
	wattlet_check(the, "cannot hold the pin", held ? gpio_hold_en(pin) : gpio_hold_dis(pin));
	gHeld = held ? (gHeld | BIT64(pin)) : (gHeld & ~BIT64(pin));
}

void wattlet_release_stale_pins(xsMachine *the)
{
	for (int pin = 0; pin < GPIO_NUM_MAX; pin++) {
		if (!GPIO_IS_VALID_OUTPUT_GPIO(pin) || (gHeld & BIT64(pin)))
			continue;
		// A restart resets the CPU, and leaves the output registers as they were and PWM running. The flash's pins are reserved.
		if (builtinIsPinFree(pin) && !esp_gpio_is_reserved(BIT64(pin))) {
			gpio_ll_output_disable(&GPIO, pin);
			gpio_ll_set_output_enable_ctrl(&GPIO, pin, false, false);
		}
		gpio_hold_dis(pin);
	}
}

// (pin)
void wattlet_select_gpio(xsMachine *the)
{
	gpio_func_sel(xsmcToInteger(xsArg(0)), PIN_FUNC_GPIO);
}

// (an esp_mspi_io_t). The answer comes from the eFuses.
void wattlet_flash_pin(xsMachine *the)
{
	xsmcSetInteger(xsResult, esp_mspi_get_io(xsmcToInteger(xsArg(0))));
}
