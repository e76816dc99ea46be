import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Control } from "../../controls/kinds.js";
import { command, state } from "../../device/connection.js";
import { useInfo } from "../../device/info.js";
import type { Entity } from "../../device/types.js";
import { useStore } from "../../store.js";
import { Icon } from "../../ui/icon.js";
import { showToast } from "../../ui/toast.js";
import { dayOf, type Feed } from "../activity/feed.js";
import { whatAndWhy } from "../activity/words.js";
import { CLOCK, formatTime } from "../history/local-time.js";
import { Countdown, TimeLeft } from "./countdown.js";
import { Renamable } from "./rename.js";

/** More switches than this are a grid, in which one at a time shows its details. */
export const MOST_CARDS = 4;
/** With more relays than this, a countdown is in the state only while it runs. */
const MOST_LISTED_COUNTDOWNS = 8;

/** Why an entity last switched. Nothing if that is not how it stands now. */
export function LastSwitched({ id, feed }: { id: string; feed: Feed | undefined }): VNode | null {
  const { time } = useInfo();
  const value = useStore(state)[id];
  const entry = feed?.entries.find(({ entity }) => entity === id);
  if (!feed || !entry || (typeof value === "boolean" && entry.value !== value)) return null;
  const { epochMs } = entry;
  const when = epochMs
    ? ` · ${dayOf(feed.zone, epochMs, time)} ${formatTime(feed.zone, epochMs, CLOCK)}`
    : "";
  return <small class="why">{whatAndWhy(entry, feed.rules).replace(/^was /, "") + when}</small>;
}

export function Outlets({ outlets, feed }: { outlets: readonly Entity[]; feed: Feed | undefined }): VNode {
  const values = useStore(state);
  const [picked, setPicked] = useState<string>();
  const crowded = outlets.length > MOST_CARDS;

  function card(entity: Entity): VNode {
    const { id, name } = entity;
    const on = values[id] === true;
    const countdown = `countdown${id.slice("relay".length)}`;
    const cancel = (): void => {
      command(countdown, 0);
      if (values[`auto_off${id.slice("relay".length)}`])
        showToast("Auto-off is set, so it still goes off by itself. Change that in Settings.");
    };
    const timed = /^relay\d*$/.test(id) && (countdown in values || outlets.length > MOST_LISTED_COUNTDOWNS);
    const open = !crowded || picked === id;
    return (
      <div key={id} class={`card stack outlet${on ? " on" : ""}${open ? " open" : ""}`}>
        <div class="lead">
          {crowded ? (
            <button
              class="quiet"
              aria-label={`More on ${name}`}
              aria-expanded={open}
              onClick={() => setPicked(open ? undefined : id)}
            >
              <Icon name="right" />
            </button>
          ) : (
            <Icon name="power" />
          )}
          <Renamable entity={entity} />
          <Control entity={entity} value={values[id] ?? null} />
        </div>
        {timed && !!values[countdown] && (
          <div class="spread">
            <TimeLeft id={countdown} />
            <button class="quiet" onClick={cancel}>
              Cancel
            </button>
          </div>
        )}
        {open && timed && <Countdown id={countdown} name={name} on={on} />}
        {open && <LastSwitched id={id} feed={feed} />}
      </div>
    );
  }

  return <div class={crowded ? "outlets" : "stack"}>{outlets.map(card)}</div>;
}
