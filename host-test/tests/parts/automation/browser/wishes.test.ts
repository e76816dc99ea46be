/** What people buy a plug for, each done on a phone with no id typed, and seen to happen on the bench. */
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { test } from "node:test";
import { needsChromium, openPhone } from "../../../browser/phone.js";
import { eventually } from "../../../support/common.js";
import { startDevice } from "../../../support/device.js";

const MINUTE_MS = 60_000;

/** In Berlin's winter, on a phone that is there too. */
async function start(t, now, ...flags) {
  const device = await startDevice(t, ...flags);
  await device.configure({ time: { server: "", zone: "CET-1CEST,M3.5.0,M10.5.0/3" } });
  const epochOf = (local) => Date.parse(`${local}+01:00`);
  const setClock = (local) => device.call("POST", "/time", { epochMs: epochOf(local) });
  await setClock(now);
  const phone = await openPhone(t, device, {
    viewport: { width: 360, height: 740 },
    timezoneId: "Europe/Berlin",
  });
  const advanceTo = async (local) => device.advance(epochOf(local) - (await device.get("/info")).time);
  return {
    device,
    phone,
    advanceTo,
    setClock,
    group: (name) => phone.page.getByRole("group", { name, exact: true }),
    async relayAt(local) {
      await advanceTo(local);
      return (await device.truth()).relay;
    },
    bar: (name) => phone.page.getByRole("img", { name, exact: true }).waitFor(),
  };
}

test("on at 07:00 on weekdays", needsChromium, async (t) => {
  const { device, phone, relayAt, setClock, bar } = await start(t, "2027-01-08T06:50");
  await phone.visit("Schedules");
  await phone.press("New schedule");
  await phone.press("Weekdays");
  await phone.page.getByLabel("Time").last().fill("07:00");
  await phone.press("Save");
  await phone.alerted("Another step has this time");
  await phone.page.getByLabel("Time").last().fill("08:30");
  await phone.press("Save");
  await phone.sees("Next: on, Fri 8 Jan, 07:00");
  await bar("Fri: off from 00:00, on from 07:00, off from 08:30");
  await bar("Sat: off from 00:00");
  assert.deepEqual(
    (await device.get("/rules")).map(({ when }) => when.catchUp),
    [true, true],
  );
  assert.equal(await relayAt("2027-01-08T06:59:30"), false);
  assert.equal(await relayAt("2027-01-08T07:00:30"), true);
  assert.equal(await relayAt("2027-01-08T08:30:30"), false);
  await setClock("2027-01-09T06:55");
  assert.equal(await relayAt("2027-01-09T07:00:30"), false);
});

test("on at sunset", needsChromium, async (t) => {
  const { device, phone, group, relayAt } = await start(t, "2027-01-08T15:30");
  await phone.visit("Schedules");
  await phone.press("New schedule");
  await group("Step 1").getByLabel("When").selectOption({ label: "Sunset" });
  await phone.press("Save");
  await phone.alerted("Give the latitude");
  await phone.press("I am near Berlin");
  assert.equal(await phone.field("Location").inputValue(), "52.5, 13.4");
  await phone.fill("Location", `52°31'12.0"N 13°24'18.0"E`);
  await phone.press("Save");
  await phone.sees("On at sunset");
  // The sun sets there at 16:11 on that day.
  await phone.sees(/Next: on, Fri 8 Jan, 16:1[0-2]/);
  assert.equal(await relayAt("2027-01-08T16:09"), false);
  assert.equal(await relayAt("2027-01-08T16:13"), true);

  await device.configure({ time: { latitude: 78.2, zone: "UTC0" } });
  await phone.page.reload();
  await phone.sees("Polar night: the sun does not rise today");
  await phone.alerted("not this browser's");
  await phone.press("Use this browser's time zone");
  await eventually(async () => (await device.get("/info")).utcOffset === 3600);
});

test("off after 30 minutes", needsChromium, async (t) => {
  const { device, phone } = await start(t, "2027-01-08T12:00");
  await phone.press("30 min");
  await phone.page.getByRole("timer").getByText("Off in 30 min").waitFor();
  await device.advance(29 * MINUTE_MS);
  assert.equal((await device.truth()).relay, true);
  await device.advance(MINUTE_MS + 1000);
  assert.equal((await device.truth()).relay, false);
});

test("tell me when the washer is done", needsChromium, async (t) => {
  const told = [];
  const server = createServer(async (request, response) => {
    told.push(`${request.method} ${request.url} ${await text(request)}`);
    response.end();
  }).listen(0, "127.0.0.1");
  t.after(() => server.close());
  await once(server, "listening");
  const { device, phone, group } = await start(t, "2027-01-08T12:00");
  await phone.visit("Rules");
  await phone.page.getByRole("button", { name: "The washer has finished" }).click();
  await phone.press("Save");
  await group("Then 2").getByRole("alert").getByText("Fill this in").waitFor();
  await phone.fill("Address", `http://127.0.0.1:${server.address().port}/washer`);
  await phone.press("Save");
  await phone.sees(/When Power is below 4 W for 3 minutes.*notify 127/);

  await device.set({ relay: true });
  await device.bench("load", { voltage: 230, current: 8, powerFactor: 1 });
  await device.advance(10 * MINUTE_MS);
  await device.bench("load", { voltage: 230, current: 0, powerFactor: 1 });
  await device.advance(2 * MINUTE_MS);
  assert.deepEqual(told, []);
  await device.advance(55_000);
  await eventually(async () => told.length > 0 || !(await device.advance(1000)));
  assert.match(told.join("\n"), /^POST \/washer .*finished.* 0\.3\d* kWh today$/);
});

test("a thermostat gets a weekly programme", needsChromium, async (t) => {
  const { device, phone, advanceTo, bar } = await start(t, "2027-01-08T06:50", "--profile", "thermostat");
  await phone.visit("Schedules");
  await phone.press("New schedule");
  await phone.field("Set to").first().fill("50");
  await phone.press("Save");
  await phone.alerted("from 5 to 35");
  assert.deepEqual(await device.get("/rules"), []);
  await phone.field("Set to").first().fill("22,5");
  await phone.press("Save");
  await phone.sees("22.5 °C at 07:00");
  await bar("Mon: 17 °C from 00:00, 22.5 °C from 07:00, 17 °C from 22:00");
  await advanceTo("2027-01-08T07:01");
  assert.equal((await device.state()).climate.target, 22.5);

  await phone.press("Edit Thermostat target, every day");
  await phone.page.getByRole("button", { name: "Remove" }).last().click();
  await phone.press("Save");
  await phone.sees("New schedule");
  assert.equal((await device.get("/rules")).length, 1);
});

for (const [profile, first, isRunning] of [
  ["cover", "Open at 07:00", ({ cover }) => cover.position > 0],
  ["fan-maxxfan", "On at 07:00", ({ active }) => active],
])
  test(`${profile} gets a schedule`, needsChromium, async (t) => {
    const { device, phone, advanceTo } = await start(t, "2027-01-08T06:58", "--profile", profile);
    await phone.visit("Schedules");
    await phone.press("New schedule");
    await phone.press("Save");
    await phone.sees(first);
    assert.equal(isRunning(await device.state()), false);
    await advanceTo("2027-01-08T07:01");
    assert.equal(isRunning(await device.state()), true);
  });
