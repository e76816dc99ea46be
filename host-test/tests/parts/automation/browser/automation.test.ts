import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT, scratchFolder } from "../../../support/common.js";
import { needsChromium, openPhone } from "../../../browser/phone.js";
import { startDevice } from "../../../support/device.js";

test("a rule is written, refused, mended, edited and deleted", needsChromium, async (t) => {
  const device = await startDevice(t, "--profile", "thermostat");
  const phone = await openPhone(t, device);
  const group = (name) => phone.page.getByRole("group", { name, exact: true });
  const rules = () => device.get("/rules");
  await phone.visit("Rules");
  await phone.press("New rule");
  await phone.fill("Name", "<i>Night</i>");
  await phone.fill("At", "");
  await phone.press("Sat");
  const offered = await group("Then 1").getByLabel("Which").locator("option").allTextContents();
  assert.ok(offered.includes("Thermostat target") && !offered.includes("Temperature"), offered.join());
  await group("Then 1").getByLabel("Which").selectOption({ label: "Thermostat target" });
  await phone.fill("Value", "99");
  await phone.press("Save");
  await group("When").getByRole("alert").getByText("Fill this in").waitFor();
  await phone.fill("At", "22:00");
  await phone.press("Save");
  await group("Then 1").getByRole("alert").getByText("from 5 to 35").waitFor();
  assert.equal(await phone.field("Value").getAttribute("aria-invalid"), "true");
  await phone.fill("Value", "16,5");
  await phone.press("Save");
  await phone.sees("At 22:00 on Mon, Tue, Wed, Thu, Fri, Sun: set Thermostat target to 16.5 °C");
  await phone.sees("Next: ");
  await phone.press("Run now");
  await phone.sees("Last: ");
  assert.equal((await device.state()).climate.target, 16.5);
  await phone.page.getByRole("switch", { name: "<i>Night</i>" }).click();
  await phone.sees("Paused");
  assert.equal((await rules())[0].enabled, false);
  await phone.press("Edit <i>Night</i>");
  await phone.fill("Name", "Draft");
  await phone.visit("Home");
  await phone.visit("Rules");
  assert.equal(await phone.field("Name").inputValue(), "Draft");
  await phone.press("Delete");
  await phone.sees("cannot be undone");
  assert.equal((await rules()).length, 1);
  await phone.confirm("Delete");
  await phone.fold("Export and import");
  assert.deepEqual(await rules(), []);
  const file = '\ufeff[{"id":"ü","when":{"type":"boot"},"then":[{"type":"mqtt","topic":"a"}]}]\r\n';
  await phone.choose("Rules file", "rules.json", Buffer.from(file, "utf16le"));
  await phone.press("Import");
  await phone.alerted("Rule 1 of the file: Id: may hold only");
  await phone.choose("Rules file", "rules.json", Buffer.from(file.replace("ü", "u"), "utf16le"));
  await phone.press("Import");
  await phone.sees("1 imported");
});

test("a first import that is refused half way says so", needsChromium, async (t) => {
  const phone = await openPhone(t, await startDevice(t), { path: "/#/rules" });
  const rule = (id, entity) => ({ id, when: { type: "boot" }, then: [{ type: "set", entity, value: true }] });
  await phone.fold("Export and import");
  const file = Buffer.from(JSON.stringify([rule("a", "relay"), rule("b", "relay2")]));
  await phone.choose("Rules file", "rules (1).json", file);
  await phone.press("Import");
  await phone.page.locator("summary").getByText("Examples").waitFor();
  await phone.sees("1 imported. Then b was refused");
});

test("a rule that goes through either page unchanged stays the same", needsChromium, async (t) => {
  const device = await startDevice(t);
  await device.configure({ time: { latitude: 52.5, longitude: 13.4 } });
  const set = (value) => ({ type: "set", entity: "relay", value });
  const given = [
    { when: { type: "time", at: "06:30", days: ["sun", "sat"] }, then: [set(1)], mode: "queued" },
    {
      when: { type: "sun", event: "sunset", offset: -90, days: ["sat", "sun"] },
      then: [set("OFF")],
      enabled: false,
    },
    {
      when: { type: "time", at: "06:30" },
      then: [set(true), { type: "delay", seconds: 0.25 }, set("toggle")],
    },
    {
      when: { type: "threshold", entity: "power", below: 1.234, for: 90, hysteresis: 0, atStart: false },
      if: [
        { type: "state", entity: "voltage", is: "230", above: -1 },
        { type: "time", from: "22:00", to: "06:00", days: ["fri"] },
      ],
      then: [
        { type: "http", url: "http://127.0.0.1:1/a?b={power}", headers: ["Title: x"], text: " two\nlines " },
        { type: "event", name: "done" },
      ],
    },
  ].map((rule, index) => ({ id: `r${index}`, name: `Rule ${index}`, ...rule }));
  assert.equal((await device.call("POST", "/rules", given)).status, 200);
  const stored = async () => (await device.get("/rules")).map(({ lastRun, nextRun, ...rule }) => rule);
  const before = await stored();
  const phone = await openPhone(t, device, { path: "/#/schedules" });
  await phone.sees("Not shown here: 1 more");
  await phone.press("Edit Relay, weekends");
  await phone.press("Save");
  await phone.sees("Off 90 minutes before sunset");
  await phone.visit("Rules");
  for (const { name } of given) {
    await phone.press(`Edit ${name}`);
    await phone.press("Save");
  }
  await phone.sees("New rule");
  assert.deepEqual(await stored(), before);
});

test("an extension's text box works", needsChromium, async (t) => {
  const own = join(scratchFolder(t), "my extension.ts");
  writeFileSync(own, '\ufeffexport default (w: { log(text: string): void }) => w.log("mine runs");\r\n');
  const device = await startDevice(
    t,
    "--extension",
    own,
    join(ROOT, "examples/extensions/number-from-text.ts"),
  );
  const phone = await openPhone(t, device);
  await phone.fill("Type a number", "4,25");
  await phone.page.keyboard.press("Enter");
  await phone.sees("4.25");
  assert.ok(device.output.some((line) => line.endsWith("extension: mine runs")));
});
