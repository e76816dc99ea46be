import UDP from "../../../../modules/platform/esp32/sockets/udp.js";
import { throws } from "../assert.js";
import { play } from "../host.js";
import { events } from "./events.js";
import { Lan } from "./lan.js";
import { memory } from "./memory.js";
import { random } from "./random.js";
import { tcp } from "./tcp.js";
import { udp } from "./udp.js";

const onLan = Object.entries({ ...tcp, ...events, ...udp, ...memory, ...random }).map(([name, scenario]) => {
  const run = (): void => {
    const lan = new Lan();
    scenario(lan);
    lan.finish();
  };
  return [name, run] as const;
});

play({
  "opens no socket before the network has started": () => throws(() => new UDP({}), "no network"),
  ...Object.fromEntries(onLan),
});
