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
  await phone.fill("Id", "night");
  await phone.fill("Name", "<i>Night</i>");
  await group("When").getByLabel("What").selectOption("A time of day");
  await phone.fill("At", "25:00");
  await phone.field("sat").uncheck();
  await group("Then 1").getByLabel("Entity").selectOption("climate.target");
  await phone.fill("Value", "16,5");
  await phone.press("Save");
  await phone.alerted("When › At: must be a time");
  await phone.fill("At", "22:00");
  await phone.press("Save");
  await phone.press("Edit <i>Night</i>");
  assert.deepEqual((await rules())[0].when, {
    type: "time",
    at: "22:00",
    days: ["sun", "mon", "tue", "wed", "thu", "fri"],
  });
  await phone.fill("Name", "Draft");
  await phone.visit("Log");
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
