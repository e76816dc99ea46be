import { NtcSensor, type NtcWiring } from "../../../drivers/io/ntc-sensor.js";
import { numbered } from "../../core/entities/description.js";
import type { Services } from "../../core/services.js";
import type { Io } from "../../platform/io.js";
import { INNER_TEMPERATURE, TEMPERATURE } from "./readings.js";

const INTERVAL_MS = 1000;

/** The board's thermistor. It is `temperature`, or `temperature2` if the meter chip has that one. */
export function startThermometer(
  { clock, entities }: Services,
  io: Io,
  wiring: NtcWiring,
  inner: boolean,
): void {
  const sensor = new NtcSensor(io, wiring);
  const entity = entities.add(
    numbered(inner ? INNER_TEMPERATURE : TEMPERATURE, entities.find(TEMPERATURE.id) ? 1 : 0),
  );
  const measure = (): void => entity.report(sensor.sample());
  measure();
  clock.every(INTERVAL_MS, measure);
}
