import type { VNode } from "preact";

export interface Point {
  readonly x: number;
  readonly y: number;
}

export type Kind = "walls" | "noGo" | "zones" | "spots";
export type Area =
  Point | { readonly points: readonly Point[]; readonly name?: string; readonly forbids?: string };

/** A kind is missing if the profile does not offer it, and null until the robot has reported it. */
export type Report = { readonly [K in Kind]?: readonly Area[] | null } & {
  readonly dock: Point;
  readonly clearance: number;
  readonly waiting: readonly Kind[];
};

export const KINDS: readonly Kind[] = ["walls", "noGo", "zones", "spots"];
export const LOOKS = {
  walls: { name: "Wall", colour: "var(--export)" },
  noGo: { name: "No-go area", colour: "var(--bad)" },
  zones: { name: "Zone", colour: "var(--accent)" },
  spots: { name: "Spot", colour: "var(--accent)" },
};
const METRE = 1000;

function pointsOf(area: Area): readonly Point[] {
  return "points" in area ? area.points : [area];
}

/** The areas around the dock, on a grid of metres. */
export function Plan({ report }: { report: Report }): VNode {
  const { dock, clearance } = report;
  const all = KINDS.flatMap((kind) => report[kind] ?? []).flatMap(pointsOf);
  const farthest = Math.max(
    clearance,
    ...all.flatMap(({ x, y }) => [Math.abs(x - dock.x), Math.abs(y - dock.y)]),
  );
  const reach = METRE * Math.max(2, Math.ceil((1.1 * farthest) / METRE));
  const unit = reach / 50;
  const step = reach > 20 * METRE ? 10 * METRE : METRE;
  let grid = "";
  for (let at = -Math.floor(reach / step) * step; at <= reach; at += step)
    grid += `M${dock.x + at} ${dock.y - reach}v${2 * reach}M${dock.x - reach} ${dock.y + at}h${2 * reach}`;
  return (
    <figure class="stack" style={{ margin: 0 }}>
      <svg
        role="img"
        aria-label="The areas around the dock"
        viewBox={`${dock.x - reach} ${dock.y - reach} ${2 * reach} ${2 * reach}`}
        style={{ width: "100%", height: "auto", maxHeight: "70vh" }}
        font-size={4 * unit}
        text-anchor="middle"
      >
        <path d={grid} stroke="var(--line)" stroke-width={unit / 3} />
        <circle cx={dock.x} cy={dock.y} r={clearance} fill="var(--muted)" fill-opacity="0.2" />
        <circle cx={dock.x} cy={dock.y} r={1.5 * unit} fill="var(--text)" />
        <text x={dock.x} y={dock.y + 6 * unit} fill="var(--text)">
          Dock
        </text>
        {KINDS.map((kind) =>
          report[kind]?.map((area, index) => {
            const points = pointsOf(area);
            const { x, y } = points[0] ?? dock;
            const { colour } = LOOKS[kind];
            return (
              <g key={kind + index} fill={colour}>
                <path
                  d={`M${points.map((point) => `${point.x} ${point.y}`).join("L")}z`}
                  fill-opacity="0.2"
                  stroke={colour}
                  stroke-width={kind === "spots" ? 3 * unit : kind === "walls" ? unit : unit / 2}
                  stroke-linecap="round"
                  stroke-linejoin="round"
                />
                <text x={x} y={y - 2.5 * unit}>
                  {LOOKS[kind].name[0]}
                  {index + 1}
                </text>
              </g>
            );
          }),
        )}
      </svg>
      <small>A square is {step / METRE} m. X grows to the right, and Y downwards. There is no map.</small>
    </figure>
  );
}
