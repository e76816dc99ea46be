import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { send } from "../device/http.js";
import { waitForInfo } from "../device/info.js";
import type { Info, Network } from "../device/types.js";
import { Choice, TextField } from "../ui/fields.js";
import { Form, Outcome, Submit } from "../ui/form.js";
import { Icon } from "../ui/icon.js";
import { useResource } from "../ui/resource.js";
import { useTask } from "../ui/task.js";
import { rewording } from "../ui/wording.js";

const LABELS = { "wifi.ssid": "Network name", "wifi.password": "Passphrase" };
const JOIN_LIMIT_MS = 90_000;
const LOST =
  "The device stopped answering. Check which Wi-Fi you are on; if the join worked, the device is on the new one.";

/** One row for each name, strongest first. Hidden networks have no name, and are typed. */
function listed(networks: readonly Network[]): Network[] {
  return [...networks]
    .sort((a, b) => b.signal - a.signal)
    .filter(({ ssid }, index, all) => ssid && all.findIndex((other) => other.ssid === ssid) === index);
}

function Strength({ network: { signal, secure } }: { network: Network }): VNode {
  const bars = [-Infinity, -75, -62].filter((least) => signal >= least).length;
  const label = `${secure ? "secured" : "open"}, ${["weak", "fair", "strong"][bars - 1]} signal`;
  return (
    <span class="strength" role="img" aria-label={label}>
      {secure && <Icon name="lock" />}
      {[1, 2, 3].map((bar) => (
        <i key={bar} class={bar <= bars ? "lit" : ""} />
      ))}
    </span>
  );
}

export function WifiForm({ onJoined }: { onJoined: () => void }): VNode {
  const scan = useResource<Network[]>("/networks");
  const [ssid, setSsid] = useState("");
  const [password, setPassword] = useState("");
  const task = useTask();
  const networks = listed(scan.value ?? []);
  const isOpen = networks.some((network) => network.ssid === ssid && !network.secure);

  async function join(signal: AbortSignal): Promise<void> {
    await send("POST", "/wifi/join", { ssid, password: isOpen ? "" : password }).catch(rewording(LABELS));
    const isOver = ({ wifi }: Info): boolean => wifi.trial?.status !== "joining";
    const wifi = (await waitForInfo(isOver, JOIN_LIMIT_MS, signal))?.wifi;
    if (!wifi) throw new Error(LOST);
    const joined = wifi.trial ? wifi.trial.status === "joined" : wifi.status === "up" && wifi.ssid === ssid;
    if (!joined) throw new Error(`Could not join “${ssid}”: ${wifi.trial?.error ?? "the device gave up"}`);
    onJoined();
  }

  return (
    <Form onSubmit={() => task.run(join)}>
      {networks.length > 0 && (
        <div class="choices" role="radiogroup" aria-label="Networks in range">
          {networks.map((network) => (
            <Choice
              key={network.ssid}
              group="network"
              optional
              checked={network.ssid === ssid}
              onChoose={() => setSsid(network.ssid)}
            >
              <span class="name">{network.ssid}</span>
              <Strength network={network} />
            </Choice>
          ))}
        </div>
      )}
      <Outcome task={scan.task} busy="Looking for networks…" />
      {!scan.task.busy && (
        <div class="spread">
          <small>
            {networks.length > 0 ? "Not listed? Type its name." : "No networks found. Type the name."}
          </small>
          <button type="button" class="quiet" onClick={scan.reload}>
            Scan again
          </button>
        </div>
      )}
      <TextField label="Network name" help="2.4 GHz only." required value={ssid} onChange={setSsid} />
      {!isOpen && <TextField label="Passphrase" secret value={password} onChange={setPassword} />}
      <Outcome task={task} busy="Joining… This page may lose the device for a moment." />
      <Submit task={task}>Join</Submit>
    </Form>
  );
}
