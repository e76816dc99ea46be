import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import type { TimeZone } from "../../../modules/core/time/time-zone.js";
import { Area, Level, Marker } from "../../charts/marks.js";
import { Plot, type Tick } from "../../charts/plot.js";
import { scaleFor } from "../../charts/scale.js";
import { formatNumber, formatRange, UNKNOWN } from "../../controls/format.js";
import { describeCause } from "../../device/protection.js";
import type { Trip } from "../../device/types.js";
import { Outcome } from "../../ui/form.js";
import { useResource } from "../../ui/resource.js";
import { CLOCK, formatTime } from "./local-time.js";

/** The units of a reading's columns. */
const COLUMNS = ["s", "V", "A", "W"];
const FIRST_SECOND = -9;
const LAST_SECOND = 5;

function across(second: number): number {
  return (second - FIRST_SECOND) / (LAST_SECOND - FIRST_SECOND);
}

const TICKS: readonly Tick[] = [
  [0, `${FIRST_SECOND} s`],
  [across(0), "trip"],
  [1, `+${LAST_SECOND} s`],
];

function TripCard({ trip, zone }: { trip: Trip; zone: TimeZone }): VNode {
  const { source, cause, value, limit, time, readings } = trip;
  const { title, unit } = describeCause(cause);
  const channel = /\d+$/.exec(source)?.[0];
  // Temperature is not recorded, so the power that caused it stands in.
  const drawn = COLUMNS.includes(unit) ? unit : "W";
  const values = readings.map((reading) => reading[COLUMNS.indexOf(drawn)] ?? null);
  const scale = scaleFor(drawn === unit ? [...values, limit] : values, 1);
  const label = `Around the trip: ${formatRange(values, drawn, drawn === "A" ? 2 : 0)}`;

  return (
    <article class="card tile trip">
      <div class="spread">
        <h4>{channel ? `${title}, channel ${channel}` : title}</h4>
        <small>
          {time
            ? formatTime(zone, Date.parse(time), { day: "numeric", month: "short", ...CLOCK })
            : "Date unknown"}
        </small>
      </div>
      <span class="value">
        {value === null ? UNKNOWN : formatNumber(value, unit === "A" ? 2 : 0)}
        <span class="unit">
          {" "}
          {unit}, limit {formatNumber(limit)}
        </span>
      </span>
      <Plot label={label} scale={scale} unit={drawn} ticks={TICKS}>
        <Area points={readings.map(([second], index) => [across(second), values[index]!])} scale={scale} />
        {drawn === unit && <Level value={limit} scale={scale} />}
        <Marker at={across(0)} />
      </Plot>
    </article>
  );
}

export function Trips({ zone }: { zone: TimeZone }): VNode {
  const { value: trips, task, reload } = useResource<Trip[]>("/history/events");
  const newest = trips?.[trips.length - 1];
  const unfinished = newest?.readings.every(([second]) => second < LAST_SECOND) ? newest.id : undefined;
  // Only once more: a recording that a power cut broke off stays short.
  useEffect(() => {
    if (unfinished === undefined) return;
    const timer = setTimeout(reload, (LAST_SECOND + 1) * 1000);
    return (): void => clearTimeout(timer);
  }, [unfinished]);

  return (
    <section class="stack" aria-label="Trips">
      <h3>Trips</h3>
      <Outcome task={task} />
      {task.error && <button onClick={reload}>Try again</button>}
      {trips?.length === 0 && <p class="card muted">No trip has been recorded.</p>}
      {[...(trips ?? [])].reverse().map((trip) => (
        <TripCard key={trip.id} trip={trip} zone={zone} />
      ))}
    </section>
  );
}
