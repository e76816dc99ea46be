import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { waitForBroker } from "../device/broker.js";
import { send } from "../device/http.js";
import { useInfo } from "../device/info.js";
import { Choice, TextField } from "../ui/fields.js";
import { Form, Outcome, Submit } from "../ui/form.js";
import { useResource } from "../ui/resource.js";
import { useTask } from "../ui/task.js";
import { rewording } from "../ui/wording.js";

const LABELS = {
  "mqtt.url": "Broker",
  "mqtt.username": "User name",
  "mqtt.password": "Broker password",
  "mqtt.ca": "CA certificate",
};

export function BrokerStep({ onDone }: { onDone: () => void }): VNode {
  const { broker } = useInfo();
  const found = useResource<{ url: string }[]>("/brokers");
  const [url, setUrl] = useState("");
  const [username, setUsername] = useState("");
  const [password, setPassword] = useState("");
  const [ca, setCa] = useState("");
  const test = useTask();
  const skip = useTask();
  const usesTls = /^\s*mqtts:/i.test(url);

  async function connect(signal: AbortSignal): Promise<void> {
    await send("PATCH", "/settings", { mqtt: { url, username, password, ca: usesTls ? ca : "" } }).catch(
      rewording(LABELS),
    );
    await waitForBroker(signal);
    if (!signal.aborted) onDone();
  }

  async function goOn(): Promise<void> {
    test.cancel();
    // A broker that failed its test would be tried for ever.
    if (broker.status !== "connected")
      await send("PATCH", "/settings", { mqtt: { url: "", username: "", password: "", ca: "" } });
    onDone();
  }

  return (
    <Form onSubmit={() => test.run(connect)}>
      <Outcome task={{ ...found.task, error: "" }} busy="Looking for a broker…" />
      {!!found.value?.length && (
        <div class="choices" role="radiogroup" aria-label="Brokers found">
          {found.value.map((each) => (
            <Choice
              key={each.url}
              group="broker"
              optional
              checked={each.url === url}
              onChoose={() => setUrl(each.url)}
            >
              <span class="name">{each.url}</span>
            </Choice>
          ))}
        </div>
      )}
      <TextField
        label="Broker"
        help="A host, host:port, or an mqtt:// or mqtts:// URL."
        placeholder="homeassistant.local"
        inputMode="url"
        required
        value={url}
        onChange={setUrl}
      />
      <TextField label="User name" value={username} onChange={setUsername} />
      <TextField label="Broker password" secret value={password} onChange={setPassword} />
      {usesTls && (
        <TextField
          label="CA certificate"
          help="In PEM form. The device trusts no other."
          multiline
          required
          value={ca}
          onChange={setCa}
        />
      )}
      <Outcome task={test} busy="Connecting…" />
      <Outcome task={skip} />
      <Submit task={test}>Test and continue</Submit>
      <button type="button" onClick={() => skip.run(goOn)}>
        {broker.status === "connected" ? "Keep the connected broker" : "Skip MQTT"}
      </button>
    </Form>
  );
}
