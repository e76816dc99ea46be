/** What sets the power chart and the energy chart apart. */
import type { VNode } from "preact";
import { DAY_MS } from "../../../modules/core/time/time-zone.js";
import { Area, Bars } from "../../charts/marks.js";
import { scaleFor, type Scale } from "../../charts/scale.js";
import { formatNumber } from "../../controls/format.js";
import type { HistoryRow } from "../../device/types.js";
import { HOUR_MS, MINUTE_MS } from "./local-time.js";
import type { Span } from "./periods.js";
import { mean, sum } from "./slots.js";

type Rows = readonly HistoryRow[];

export interface Quantity {
  readonly name: string;
  readonly unit: string;
  readonly spans: readonly [Span, ...Span[]];
  readonly stepMs: number;
  /** How far back the device may have rows. */
  readonly keptMs: number;
  /** What the figure for a whole period is called. */
  readonly summary: string;
  figure(rows: Rows): string | undefined;
  /** What else is worth saying about a period, or about one slot. */
  aside(rows: Rows, whole: boolean): string;
  draw(slots: readonly Rows[]): [Scale, VNode];
}

function kilowattHours(value: number): string {
  return formatNumber(value, value < 10 ? 3 : value < 100 ? 2 : 1);
}

export const POWER: Quantity = {
  name: "Power",
  unit: "W",
  spans: ["Hour", "Day"],
  stepMs: MINUTE_MS,
  keptMs: 7.2 * DAY_MS,
  summary: "Average",
  figure(rows) {
    const watts = mean(rows, "power");
    return watts === null ? undefined : formatNumber(watts, 1);
  },
  aside(rows, whole) {
    if (whole) return `${kilowattHours(sum(rows, "energy") ?? 0)} kWh used`;
    const volts = mean(rows, "voltage");
    return volts === null ? "" : `${formatNumber(volts, 1)} V`;
  },
  draw(slots) {
    const watts = slots.map((rows) => mean(rows, "power"));
    const scale = scaleFor(watts, 10);
    return [
      scale,
      <Area points={watts.map((value, slot) => [(slot + 0.5) / slots.length, value])} scale={scale} />,
    ];
  },
};

export const ENERGY: Quantity = {
  name: "Energy",
  unit: "kWh",
  spans: ["Day", "Month", "Year"],
  stepMs: HOUR_MS,
  keptMs: 381 * DAY_MS,
  summary: "Total",
  figure: (rows) => (rows.length ? kilowattHours(sum(rows, "energy")!) : undefined),
  aside(rows) {
    const exported = sum(rows, "export");
    return exported ? `${kilowattHours(exported)} kWh exported` : "";
  },
  draw(slots) {
    const used = slots.map((rows) => sum(rows, "energy"));
    const exported = slots.map((rows) => -(sum(rows, "export") ?? 0) || null);
    const scale = scaleFor([...used, ...exported], 0.01);
    return [
      scale,
      <>
        <Bars class="used" values={used} scale={scale} />
        <Bars class="exported" values={exported} scale={scale} />
      </>,
    ];
  },
};
