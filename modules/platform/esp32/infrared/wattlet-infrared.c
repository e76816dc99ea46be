// Infrared transmit on the RMT peripheral, which times the marks and makes the carrier.

#include "../shared/wattlet-error.h"
#include "xsHost.h"
#include "driver/rmt_tx.h"
#include "soc/soc_caps.h"

#define MAX_TIMINGS 512
// A duration has 15 bits, and 0 ends the transmission.
#define MAX_MICROS 32767

// One transmitter. The driver reads the symbols while it sends, so they cannot be in the XS heap, which moves.
static rmt_channel_handle_t channel;
static rmt_encoder_handle_t encoder;
static rmt_symbol_word_t *symbols;

static void release(void)
{
	if (channel) {
		rmt_disable(channel);
		rmt_del_channel(channel);
	}
	if (encoder)
		rmt_del_encoder(encoder);
	c_free(symbols);
	channel = NULL;
	encoder = NULL;
	symbols = NULL;
}

void wattlet_infrared_close(xsMachine *the)
{
	release();
}

// (pin)
void wattlet_infrared_open(xsMachine *the)
{
	rmt_tx_channel_config_t config = {
		.gpio_num = xsmcToInteger(xsArg(0)),
		.clk_src = RMT_CLK_SRC_DEFAULT,
		.resolution_hz = 1000000,
		// Two blocks: a whole Maxxfan frame fits, so that a flash write cannot starve it.
		.mem_block_symbols = 2 * SOC_RMT_MEM_WORDS_PER_CHANNEL,
		.trans_queue_depth = 1,
	};
	rmt_copy_encoder_config_t copy = {};
	if (channel)
		xsUnknownError("in use");
	symbols = c_malloc(MAX_TIMINGS / 2 * sizeof(rmt_symbol_word_t));
	esp_err_t error = symbols ? rmt_new_tx_channel(&config, &channel) : ESP_ERR_NO_MEM;
	if (!error)
		error = rmt_new_copy_encoder(&copy, &encoder);
	if (!error)
		error = rmt_enable(channel);
	if (error)
		release();
	wattlet_check(the, "cannot open the infrared transmitter", error);
}

// (the bytes of a Uint16Array of microseconds, carrier in Hz)
void wattlet_infrared_write(xsMachine *the)
{
	rmt_carrier_config_t carrier = { .frequency_hz = xsmcToInteger(xsArg(1)), .duty_cycle = 0.33 };
	rmt_transmit_config_t once = { .flags.queue_nonblocking = 1 };
	uint16_t *timings;
	xsUnsignedValue byteLength;
	xsmcGetBufferReadable(xsArg(0), (void **)&timings, &byteLength);
	int count = byteLength / 2;
	if (!channel)
		xsUnknownError("closed");
	if (!count || (count > MAX_TIMINGS))
		xsRangeError("too many timings");
	// Asking with no time to wait is how the driver tells whether it is idle.
	if (rmt_tx_wait_all_done(channel, 0))
		xsUnknownError("still sending");
	for (int index = 0; index < count; index++)
		if (!timings[index] || (timings[index] > MAX_MICROS))
			xsRangeError("timing out of range");
	for (int index = 0; index < count; index += 2)
		symbols[index / 2] = (rmt_symbol_word_t){
			.level0 = 1, .duration0 = timings[index], .level1 = 0, .duration1 = (index + 1 < count) ? timings[index + 1] : 1,
		};
	wattlet_check(the, "cannot send", rmt_apply_carrier(channel, carrier.frequency_hz ? &carrier : NULL));
	wattlet_check(the, "cannot send", rmt_transmit(channel, encoder, symbols, (count + 1) / 2 * sizeof(rmt_symbol_word_t), &once));
}
