import assert from "node:assert/strict";
import { test } from "node:test";
import { parseRates } from "../../../../modules/features/cost/settings.js";
import { RIG_TOPIC, startRig } from "../../support/rig.js";

test("a list of prices is read as people and their programs write it", () => {
  const rig = startRig();
  const expected = { start: "2027-01-05T00:00:00Z", minutes: 15, prices: [0.21, null, 0.3] };
  const from = (start) => JSON.stringify({ ...expected, start });
  const dated = expected.prices.map((price, at) => ({
    start: `2027-01-05T00:${["00", 15, 30][at]}Z`,
    price,
  }));
  for (const text of [
    from("2027-01-05T01:00:00+0100"),
    from("2027-01-05 01:00:00+01"),
    from("2027-01-05 05:30:00.000000 +05:30"),
    from("2027-01-04T20:30:00.0-0330"),
    from("2027-01-05 00:00 UTC"),
    '{"Start": "2027-01-05", "Minutes": 15, "Unit": "MWh", "Factor": 2, "ADD": 0.1, "Prices": [55, null, 100]}',
    '```json\n// tomorrow\n{"start": "2027-01-05", "minutes": 15, "prices": [0.21, null, 0.3,]}\n```',
    JSON.stringify(dated),
  ])
    for (const send of [
      () => rig.request("POST", "/prices", text),
      () => rig.broker.send(`${RIG_TOPIC}/prices/set`, text),
    ]) {
      rig.ok("DELETE", "/prices");
      send();
      rig.advance(100);
      assert.deepEqual(rig.ok("GET", "/prices"), expected, text);
    }
  dated[1] = { start: dated[1].start, cost: 1 };
  assert.match(rig.call("POST", "/prices", dated).body.error, /prices\[1\]: must be a number/);
});

test("rates have any line ends, and no day is dropped from them", () => {
  const prices = (text) => parseRates(text, "rates").map(({ price }) => price);
  for (const end of ["\r", "\r\n", ";"]) assert.deepEqual(prices(`sat\t0,2${end}sun 0.1${end}`), [0.2, 0.1]);
  const days = (text) => parseRates(`${text} 0.3`, "rates")[0].days;
  assert.equal(days("mon-wed-fri"), days("mon,wed,fri"));
  assert.equal(days("fri-mon"), days("fri,sat,sun,mon"));
});
