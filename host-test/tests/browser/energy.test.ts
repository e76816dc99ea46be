import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { assertNear, eventually } from "../support/common.js";
import { startDevice } from "../support/device.js";
import { needsChromium, openPhone } from "./phone.js";

const MINUTE_MS = 60_000;

test("history shows power, energy and gaps, and saves CSV behind a password", needsChromium, async (t) => {
  const device = await startDevice(t);
  const { time } = await device.get("/info");
  // A zone in which it is about noon, so that the run stays within one day.
  await device.configure({ time: { zone: `LOC${new Date(time).getUTCHours() - 12}` } });
  await device.bench("load", { voltage: 230, current: 2, powerFactor: 1 });
  await device.set({ relay: true });
  await device.advance(50 * MINUTE_MS);
  await device.bench("meter", { silent: true });
  await device.advance(5 * MINUTE_MS);
  await device.bench("meter", { silent: false });
  await device.advance(20 * MINUTE_MS);
  const { energy } = await device.state();
  const minutes = await (await fetch(`${device.url}/history?step=minute&format=csv`)).text();
  await device.configure({ auth: { password: "open sesame" } });

  const phone = await openPhone(t, device, { path: "/#/history", timezoneId: "Pacific/Chatham" });
  const { page } = phone;
  const [power, bars] = ["Power", "Energy"].map((name) => page.getByRole("region", { name }));
  const press = (card, name) => card.getByRole("button", { name }).click();
  const figure = async (card) => parseFloat(await card.locator(".value").innerText());
  await phone.fill("Password", "open sesame");
  await phone.press("Sign in");

  await power.getByRole("img", { name: /Last hour. Average: 4[56]\d/ }).waitFor();
  assert.equal(await power.locator(".line").count(), 2);
  await power.getByRole("slider").press("Home");
  await power.getByText(/1[23]:\d\d – 1[23]:\d\d · 2[23]\d\.\d V/).waitFor();

  const [download] = await Promise.all([page.waitForEvent("download"), press(power, "Download CSV")]);
  const lines = readFileSync(await download.path(), "utf8").split("\r\n");
  assert.equal(lines.length, 62);
  assert.match(lines[0], /^End \(local time\),UTC offset \(h\),Power \(W\),Voltage \(V\),Energy \(kWh\)/);
  for (const line of lines.slice(1, -2)) {
    const [local, offset, ...values] = line.split(",");
    const utc = new Date(Date.parse(`${local}Z`) - offset * 60 * MINUTE_MS).toISOString().slice(0, 16);
    assert.match(local, / 1[234]:\d\d$/);
    assert.ok(minutes.includes(`${utc}:00Z,${values.slice(0, 4)}`), line);
  }
  await page.getByRole("img", { name: /^Voltage, Last hour. Average: 2[23]\d/ }).waitFor();

  for (const [span, title] of [
    ["Year", /\d{4}/],
    ["Month", /\w+ \d{4}/],
    ["Week", /This week/],
    ["Day", /Today/],
  ] as const) {
    await press(bars, span);
    await bars.getByRole("img", { name: new RegExp(`^Energy, ${title.source}. Total: \\d`) }).waitFor();
    assertNear(await figure(bars), energy, 0.03);
  }
  await bars.getByRole("img").click({ position: { x: 2, y: 60 } });
  await bars.getByText(/^0?0:00 – 0?1:00$/).waitFor();
  await press(bars, "Previous");
  await bars.getByText("Nothing was recorded").waitFor();

  await page.route("**/history?*", (route) => {
    const end = Number(new URL(route.request().url()).searchParams.get("to"));
    const row = { time: new Date(end * 1000).toISOString(), power: -9, voltage: 230, energy: 1, export: 2 };
    return route.fulfill({ json: [row] });
  });
  await press(bars, "Previous");
  await bars.getByText("2.000 kWh exported").waitFor();
  await bars.getByText("-2 kWh").waitFor();

  await page.route("**/info", async (route) => {
    const response = await route.fetch();
    await route.fulfill(response.ok() ? { json: { ...(await response.json()), time: null } } : { response });
  });
  await phone.visit("Home");
  await phone.visit("History");
  await phone.sees("does not know the date");
  await page.unrouteAll({ behavior: "ignoreErrors" });
});

test("a known load calibrates the meter, and the total can be set", needsChromium, async (t) => {
  const device = await startDevice(t);
  await device.configure({ calibration: { voltage: 4, current: -7, power: 3, energy: 2 } });
  await device.bench("load", { voltage: 230, current: 0.28, powerFactor: 1 });
  const phone = await openPhone(t, device, { path: "/#/settings" });
  const { page } = phone;
  await phone.live();

  async function measure(outcome, meanwhile = async () => {}) {
    await phone.knows("current");
    await phone.press("Measure");
    await eventually(async () => {
      await meanwhile();
      return page.getByText(outcome).isVisible();
    });
  }

  await phone.fold("Calibration");
  await phone.fill("This load is (W)", "600");
  await phone.fill("at (V)", "228,5");
  await measure("The relay is off");
  await device.set({ relay: true });
  await device.advance(3000);
  await measure("beyond 50 %");

  await phone.fill("This load is (W)", "60");
  let current = 0.28;
  await measure("unsteady", async () => {
    await device.bench("load", { current: (current += 0.02) });
    await device.advance(1000);
  });
  await device.bench("load", { current: 0.28 });
  await device.advance(3000);
  await measure("Nothing is saved yet");
  await page.getByRole("row", { name: /Voltage 239\.\d V 228\.5 V/ }).waitFor();
  await phone.press("Save the calibration");
  await phone.sees("Calibrated.");
  await device.advance(2000);
  const state = await device.state();
  assertNear(state.voltage, 228.5, 0.003);
  assertNear(state.current, 60 / 228.5, 0.005);
  assertNear(state.power, 60, 0.005);

  await phone.press("Reset calibration");
  await phone.confirm("Reset calibration");
  await phone.sees("The calibration is reset.");
  assert.deepEqual(Object.values((await device.get("/settings")).calibration), [0, 0, 0, 0]);
  await device.bench("meter", { silent: true });
  await device.advance(5000);
  await measure("The readings are unknown");

  await phone.fold("Energy total");
  await phone.press("Set the total");
  await phone.alerted("Type a number");
  await phone.fill("Set the energy total (kWh)", "1234,5");
  await phone.press("Set the total");
  await phone.sees("Home Assistant will see a jump");
  await phone.confirm("Set the total");
  await phone.sees("The total is set.");
  assertNear((await device.state()).energy, 1234.5, 1e-5);
});

test("a trip is announced, explains a refused switch, and is recorded", needsChromium, async (t) => {
  const device = await startDevice(t);
  await device.configure({ protection: { maxVoltage: 240 } });
  await device.set({ relay: true });
  const phone = await openPhone(t, device);
  const { page } = phone;
  await phone.live();

  await device.bench("load", { voltage: 248 });
  await device.advance(10_000);
  await phone.alerted("Voltage too high");
  await phone.relay(false).click();
  await phone.alerted("kept off by overvoltage");

  await device.bench("load", { voltage: 230 });
  await device.advance(2000);
  await phone.press("Reset protection");
  await page.getByText("Voltage too high").waitFor({ state: "detached" });

  await phone.visit("History");
  const trip = page.getByRole("article").filter({ hasText: "Voltage too high" });
  await trip.getByText("limit 240").waitFor();
  await trip.getByRole("img", { name: /Around the trip: from \d+ to 248 V/ }).waitFor();
});
