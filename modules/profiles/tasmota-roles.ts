import { frozen } from "../core/data/frozen.js";

export interface Role {
  /** As Tasmota's pages call it. */
  readonly name: string;
  /** What it becomes in a profile, if anything. */
  readonly part?: string;
  /** Active low. */
  readonly inverted?: true;
  /** With no pull-up. */
  readonly floating?: true;
}

/** By Tasmota's ESP32 code for the first instance. */
export const ROLES: Readonly<Record<number, Role>> = frozen({
  32: { name: "Button", part: "button", inverted: true },
  64: { name: "Button_n", part: "button", inverted: true, floating: true },
  96: { name: "Button_i", part: "button", floating: true },
  128: { name: "Button_in", part: "button", floating: true },
  160: { name: "Switch" },
  192: { name: "Switch_n" },
  224: { name: "Relay", part: "relay" },
  256: { name: "Relay_i", part: "relay", inverted: true },
  288: { name: "Led", part: "led" },
  320: { name: "Led_i", part: "led", inverted: true },
  352: { name: "Counter" },
  416: { name: "PWM" },
  448: { name: "PWM_i" },
  480: { name: "Buzzer", part: "buzzer" },
  512: { name: "Buzzer_i", part: "buzzer", inverted: true },
  544: { name: "LedLink", part: "link led" },
  576: { name: "LedLink_i", part: "link led", inverted: true },
  608: { name: "I2C SCL" },
  640: { name: "I2C SDA" },
  672: { name: "SPI MISO" },
  704: { name: "SPI MOSI" },
  736: { name: "SPI CLK" },
  768: { name: "SPI CS" },
  1376: { name: "WS2812" },
  2272: { name: "Tuya Tx" },
  2304: { name: "Tuya Rx" },
  2592: { name: "HLWBL SEL", part: "sel" },
  2624: { name: "HLWBL SEL_i", part: "sel", inverted: true },
  2656: { name: "HLWBL CF1", part: "cf1" },
  2688: { name: "HLW8012 CF", part: "hlw8012" },
  2720: { name: "BL0937 CF", part: "bl0937" },
  3072: { name: "CSE7766 Tx", part: "cse7766 tx" },
  3104: { name: "CSE7766 Rx", part: "cse7766" },
  3200: { name: "Serial Tx", part: "tx" },
  3232: { name: "Serial Rx" },
  4736: { name: "ADC Temp", part: "ntc" },
  5440: { name: "BL0940 Rx", part: "bl0940" },
  8128: { name: "BL0939 Rx", part: "bl0939" },
  8160: { name: "BL0942 Rx", part: "bl0942" },
  9184: { name: "TM1621 CS" },
  9216: { name: "TM1621 WR" },
  9248: { name: "TM1621 RD" },
  9280: { name: "TM1621 DAT" },
  9312: { name: "Relay_b", part: "coil" },
  9344: { name: "Relay_bi", part: "coil", inverted: true },
});

export function roleName(code: number): string {
  const role = ROLES[code - (code % 32)];
  return role ? `${role.name} ${1 + (code % 32)} (code ${code})` : `code ${code}`;
}
