import type { VNode } from "preact";
import { Control } from "../../controls/kinds.js";
import { PowerChart } from "../../controls/power-chart.js";
import { TripNotice } from "../../controls/trip-notice.js";
import { channelsOf, totalPower } from "../../device/channels.js";
import { entities, state } from "../../device/connection.js";
import { describeFaults } from "../../device/faults.js";
import { useInfo } from "../../device/info.js";
import { isTripped } from "../../device/protection.js";
import type { Entity } from "../../device/types.js";
import { PARTS } from "../../parts.js";
import { useStore } from "../../store.js";
import { Warnings } from "../../ui/form.js";
import { Fold, Row } from "../../ui/layout.js";
import { useFeed } from "../activity/feed.js";
import { Advice } from "./advice.js";
import { LastSwitched, MOST_CARDS, Outlets } from "./outlets.js";
import { placeOf, SUMMARY, type Place } from "./places.js";
import { Renamable } from "./rename.js";
import { Channels, Phases } from "./tables.js";

const NO_BROKER = "The device cannot reach its MQTT broker, so Home Assistant does not see it there";
const SAFE_MODE = "The device is in safe mode, because it failed to start several times in a row.";
const SAFE_MODE_STEPS = [
  "Step 1: rules, schedules, extensions and Bluetooth are off. With a broker set, so is the ESPHome API.",
  "Step 2: only the relay, the button, setup and updates work. Nothing is metered or protected.",
];

const RENAMABLE = /^(input|probe_)/;
const FOLDS = [
  ["more", "More readings"],
  ["options", "Options"],
  ["diagnostics", "Diagnostics"],
] as const;

export function Dashboard(): VNode {
  const { broker, faults, safeMode, safeModeStep } = useInfo();
  const all = useStore(entities);
  const values = useStore(state);
  const [feed] = useFeed(true);
  const warnings = [
    ...(safeMode ? [`${SAFE_MODE} ${SAFE_MODE_STEPS[safeModeStep - 1]}`] : []),
    ...describeFaults(faults, all),
    ...(broker.status === "failed"
      ? [`${NO_BROKER} (${broker.error ?? "no answer"}). Check MQTT in Settings.`]
      : []),
  ];
  const places = all.map((entity) => placeOf(entity, values));
  const at = (place: Place): Entity[] => all.filter((_, index) => places[index] === place);
  const has = (place: Place): boolean => places.includes(place);
  const power = all.find(({ id, category }) => id === "power" && !category);
  const summary = SUMMARY.flatMap((id) => at("summary").filter((entity) => entity.id === id));
  const crowded = at("lead").length > MOST_CARDS;
  const outlets = has("lead") && <Outlets outlets={at("lead")} feed={feed} />;
  // With one outlet, "Kettle power" says no more than "Power".
  const prefix = at("lead").length === 1 && `${at("lead")[0]!.name} `;
  const labelOf = ({ name, defaultName = name }: Entity): string =>
    prefix && name.startsWith(prefix) ? defaultName : name;
  const control = (entity: Entity): VNode => <Control entity={entity} value={values[entity.id] ?? null} />;
  const tiles = (shown: readonly Entity[], style: string): VNode[] =>
    shown.map((entity) => (
      <div key={entity.id} class={values[entity.id] === true ? `${style} on` : style}>
        {RENAMABLE.test(entity.id) ? (
          <Renamable entity={entity} />
        ) : (
          <span class="name">{labelOf(entity)}</span>
        )}
        {control(entity)}
        <LastSwitched id={entity.id} feed={feed} />
      </div>
    ));
  const rows = (place: Place): VNode => (
    <div>
      {at(place).map((entity) => (
        <Row key={entity.id} name={labelOf(entity)}>
          {control(entity)}
        </Row>
      ))}
    </div>
  );

  return (
    <>
      {all
        .filter((entity) => isTripped(entity, values))
        .map((entity) => (
          <TripNotice key={entity.id} entity={entity} value={values[entity.id]!} />
        ))}
      <Warnings texts={warnings} />
      {crowded && outlets}
      <div class="columns">
        <div class="stack">
          {!crowded && outlets}
          {tiles(at("panel"), "card tile panel")}
          {power && (
            <div class="card tile large">
              <span class="name">
                {channelsOf(values).length > 1 ? "Power, all outlets" : labelOf(power)}
              </span>
              <Control entity={power} value={totalPower(values)} />
              <PowerChart />
            </div>
          )}
          {summary.length > 0 && <div class="card tiles totals">{tiles(summary, "tile")}</div>}
        </div>
        <div class="stack">
          {PARTS.map(({ HomeCard }, index) => HomeCard && <HomeCard key={index} />)}
          {has("phases") && <Phases shown={at("phases")} values={values} />}
          {has("channels") && <Channels shown={at("channels")} all={all} values={values} />}
          <div class="tiles">{tiles(at("tile"), "card tile")}</div>
          <div class="card tiles inputs">{tiles(at("inputs"), "tile")}</div>
          <div class="card tiles totals">{tiles(at("totals"), "tile")}</div>
          {has("row") && <div class="card rows">{rows("row")}</div>}
          {FOLDS.map(
            ([place, title]) =>
              has(place) && (
                <Fold key={place} title={title}>
                  {rows(place)}
                </Fold>
              ),
          )}
        </div>
      </div>
      <Advice />
    </>
  );
}
