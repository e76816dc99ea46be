import assert from "node:assert/strict";
import { test } from "node:test";
import { eventually } from "../support/common.js";
import { startDevice } from "../support/device.js";
import { needsChromium, openPhone } from "./phone.js";

const MINUTE_MS = 60_000;

test(
  "an outlet is named, timed and priced on Home, and Activity says why it switched",
  needsChromium,
  async (t) => {
    const device = await startDevice(t);
    // A zone in which it is about noon, so that the run stays within one day.
    await device.configure({
      time: { zone: `LOC${new Date((await device.get("/info")).time).getUTCHours() - 12}` },
    });
    await device.bench("load", { voltage: 230, current: 10, powerFactor: 1 });
    const phone = await openPhone(t, device);
    const { page } = phone;

    await phone.press("Rename Relay");
    await phone.fill("Name", "Kettle <b>");
    await phone.confirm("Save");
    await page.getByRole("switch", { name: "Kettle <b>" }).waitFor();

    await phone.fold("Set a price");
    await phone.fill("Price of a kWh", "2");
    await phone.fill("Currency", "eur");
    await phone.press("Add a price by time of day");
    await phone.fill("Price", "0,5");
    await phone.press("Save");
    await phone.sees("Now 2.00 EUR a kWh");
    assert.equal((await device.get("/settings")).tariff.rates, "23:00-07:00 0,5");

    await phone.press("Another time");
    await phone.fill("On for (minutes)", "10");
    await phone.press("Start");
    await page.getByRole("timer").getByText("Off in 10 min").waitFor();
    await phone.sees("switched on from the web app");
    await device.advance(11 * MINUTE_MS);
    await phone.sees("switched off by the countdown");
    await page
      .locator(".tile", { hasText: "Cost today" })
      .getByText(/^0\.7\d/)
      .waitFor();

    await page.reload();
    await page.getByRole("img", { name: /Recent power: from \d+ to 2,[23]\d\d W/ }).waitFor();
    await phone.visit("History");
    for (const span of ["Day", "Week", "Month", "Year"]) {
      const card = page.getByRole("region", { name: "Cost" });
      await card.getByRole("button", { name: span }).click();
      await card.getByRole("img", { name: /Total: 0\.7\d EUR/ }).waitFor();
    }

    await phone.visit("Settings");
    await phone.fold("Relay: Kettle <b>");
    await phone.fill("Auto-off (s)", "1 h 30 min");
    await phone.press("Save");
    await phone.sees("Auto-off: 1 h 30 min");
    await device.call("POST", "/state", { relay: true });
    await phone.visit("Home");
    await phone.press("Cancel");
    await phone.sees("Auto-off is set");
    await device.call("POST", "/state", { relay: false });

    const when = { type: "time", at: "03:00" };
    await device.call("POST", "/rules", {
      id: "n",
      name: "Night",
      when,
      then: [{ type: "set", entity: "relay", value: true }],
    });
    await phone.visit("Activity");
    await device.call("POST", "/rules/run?id=n");
    await phone.sees("Kettle <b> switched on by the rule Night");
    await phone.visit("Home");
    await page.getByRole("timer").getByText("Off in 1 h 30 min").waitFor();

    await phone.visit("Schedules");
    await phone.fold("Cheapest hours");
    await phone.fill("Run each day for (min)", "2 h");
    await phone.press("Save");
    await phone.sees(/The deadline is \w+ 0?7:00/);
    await eventually(async () => (await device.get("/settings")).cheapest.minutes === 120);
  },
);
