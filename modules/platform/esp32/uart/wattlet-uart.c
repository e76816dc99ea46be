// ESP-IDF's buffered UART driver, for serial.ts.

#include "../shared/wattlet-error.h"
#include "xsHost.h"
#include "mc.xs.h"

#include "driver/gpio.h"
#include "driver/uart.h"
#include "esp_private/esp_gpio_reserve.h"
#include "esp_private/gpio.h"
#include "hal/uart_ll.h"
#include "soc/io_mux_reg.h"

#define RECEIVE_BUFFER 2048
// Leaves 64 of the FIFO's 128 bytes for the interrupt's latency.
#define FIFO_THRESHOLD 64

// Flash erases turn the cache off for tens of milliseconds, and only a handler in IRAM runs meanwhile.
#if CONFIG_UART_ISR_IN_IRAM
#define INTERRUPT_FLAGS ESP_INTR_FLAG_IRAM
#else
#error "wattlet-uart.c needs CONFIG_UART_ISR_IN_IRAM"
#endif

static int getOption(xsMachine *the, xsIdentifier id)
{
	xsSlot value;
	xsmcGet(value, xsArg(0), id);
	return xsmcToInteger(value);
}

static uart_port_t getOpenPort(xsMachine *the)
{
	uart_port_t port = xsmcToInteger(xsArg(0));
	if (!uart_is_driver_installed(port))
		xsUnknownError("the UART is closed");
	return port;
}

void wattlet_uart_open(xsMachine *the)
{
	static const uart_parity_t parities[] = {UART_PARITY_DISABLE, UART_PARITY_EVEN, UART_PARITY_ODD};
	int port = getOption(the, xsID_port);
	int receive = getOption(the, xsID_receive);
	int transmit = getOption(the, xsID_transmit);
	int parity = getOption(the, xsID_parity);
	int inverted = getOption(the, xsID_inverted);
	int pullUp = getOption(the, xsID_pullUp);
	if ((port < 0) || (port >= UART_NUM_MAX) || (parity < 0) || (parity > 2))
		xsRangeError("no such UART or parity");
	if (uart_is_driver_installed(port))
		xsUnknownError("the UART is in use");

	uart_config_t config = {
		.baud_rate = getOption(the, xsID_baud),
		.data_bits = (7 == getOption(the, xsID_dataBits)) ? UART_DATA_7_BITS : UART_DATA_8_BITS,
		.parity = parities[parity],
		.stop_bits = UART_STOP_BITS_1,
		.flow_ctrl = UART_HW_FLOWCTRL_DISABLE,
		.source_clk = UART_SCLK_DEFAULT,
	};
	wattlet_check(the, "UART", uart_driver_install(port, RECEIVE_BUFFER, 0, 0, NULL, INTERRUPT_FLAGS));

	// The driver would leave the pad to what has it since reset, which may be USB or the console's output.
	gpio_func_sel(receive, PIN_FUNC_GPIO);
	esp_err_t error = uart_param_config(port, &config);
	if (!error)
		error = uart_set_line_inverse(port, inverted ? (UART_SIGNAL_RXD_INV | UART_SIGNAL_TXD_INV) : 0);
	if (!error)
		error = uart_set_pin(port, (transmit < 0) ? UART_PIN_NO_CHANGE : transmit, receive, UART_PIN_NO_CHANGE, UART_PIN_NO_CHANGE);
	if (!error)
		error = uart_set_rx_full_threshold(port, FIFO_THRESHOLD);
	if (error)
		uart_driver_delete(port);
	wattlet_check(the, "UART", error);
	// The driver reserves every pin but this one, and wattlet-pins.c turns off the outputs that nothing has taken.
	if (0 == transmit)
		esp_gpio_reserve(BIT64(0));
	// Fails on the ESP32's input-only pins, which have no resistors; the UART works without.
	gpio_set_pull_mode(receive, pullUp ? GPIO_PULLUP_ONLY : GPIO_FLOATING);
}

void wattlet_uart_close(xsMachine *the)
{
	uart_driver_delete(getOpenPort(the));
}

void wattlet_uart_available(xsMachine *the)
{
	size_t count = 0;
	uart_get_buffered_data_len(getOpenPort(the), &count);
	xsmcSetInteger(xsResult, count);
}

void wattlet_uart_read(xsMachine *the)
{
	uart_port_t port = getOpenPort(the);
	void *into;
	xsUnsignedValue length;
	xsmcGetBufferWritable(xsArg(1), &into, &length);
	int count = length ? uart_read_bytes(port, into, length, 0) : 0;
	xsmcSetInteger(xsResult, (count < 0) ? 0 : count);
}

// Never waits for the wire: that would stall the relay and the meter.
void wattlet_uart_write(xsMachine *the)
{
	uart_port_t port = getOpenPort(the);
	void *bytes;
	xsUnsignedValue length;
	xsmcGetBufferReadable(xsArg(1), &bytes, &length);
	// All or nothing: the driver would send the start of a frame.
	if (length > uart_ll_get_txfifo_len(UART_LL_GET_HW(port)))
		xsUnknownError("output full");
	if (length)
		uart_tx_chars(port, bytes, length);
}
