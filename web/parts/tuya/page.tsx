import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { get } from "../../device/http.js";
import { Row } from "../../ui/layout.js";
import { MapForm, type DataPoint } from "./map-form.js";

const POLL_MS = 1000;

interface Report {
  readonly online: boolean;
  readonly baud: number;
  readonly product: string;
  readonly unmapped: readonly DataPoint[];
}

interface Seen extends DataPoint {
  /** The value before the last change that this page saw. */
  readonly before?: DataPoint["value"];
}

function withChanges(points: readonly DataPoint[], earlier: readonly Seen[] = []): Seen[] {
  return points
    .map((point) => {
      const old = earlier.find(({ dp }) => dp === point.dp);
      return { ...point, before: old?.value === point.value ? old.before : old?.value };
    })
    .sort((first, second) => first.dp - second.dp);
}

export function DataPointsPage(): VNode {
  const [report, setReport] = useState<Report & { seen: Seen[] }>();
  const [chosen, setChosen] = useState<DataPoint>();
  const [mapped, setMapped] = useState("");

  useEffect(() => {
    let shown = true;
    void (async () => {
      while (shown) {
        // The shell tells of a device that is away.
        const fresh = await get<Report>("/data-points", 4000).catch(() => undefined);
        if (fresh) setReport((old) => ({ ...fresh, seen: withChanges(fresh.unmapped, old?.seen) }));
        await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      }
    })();
    return () => void (shown = false);
  }, []);

  if (!report) return <p class="note busy">Loading…</p>;
  return (
    <section class="card stack long-words" aria-label="Unmapped data points">
      <h3>Unmapped data points</h3>
      <small>Use the product's own buttons or remote, and see which value changes.</small>
      {!report.online && <p class="note bad">The MCU does not answer. Check the profile's rx and tx.</p>}
      <div role="status" class="outcome">
        {mapped && <p class="note good">{mapped} is now on the home page.</p>}
      </div>
      {report.online && report.seen.length === 0 && <p>All that the MCU has reported is mapped.</p>}
      {report.seen.map((point) => (
        <div key={point.dp} role="group" aria-label={`Data point ${point.dp}`}>
          <Row name={`${point.dp} · ${point.type}`}>
            <button
              aria-expanded={chosen?.dp === point.dp}
              onClick={() => setChosen(chosen?.dp === point.dp ? undefined : point)}
            >
              Map…
            </button>
          </Row>
          <code>{point.value}</code> {point.before !== undefined && <small>was {point.before}</small>}
          {chosen?.dp === point.dp && (
            <MapForm
              point={chosen}
              onMapped={(name) => {
                setMapped(name);
                setChosen(undefined);
              }}
            />
          )}
        </div>
      ))}
      {report.online && (
        <small>
          {report.baud} baud · {report.product}
        </small>
      )}
    </section>
  );
}
