/** Headless Chromium at the size of a phone. */
import assert from "node:assert/strict";
import { after } from "node:test";
import { chromium } from "playwright-core";
import { eventually, findProgram } from "../support/common.js";

const CHROMIUM = ["chromium", "chromium-browser", "google-chrome"].map(findProgram).find(Boolean);
const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

export const needsChromium = { skip: !CHROMIUM && "chromium is not on the PATH" };

let launching;
after(async () => (await launching)?.close());

/** Also fails the test if the page throws, opens a native dialog, or asks any other origin for anything. */
export async function openPhone(t, device, { path = "/", ...options } = {}) {
  const browser = await (launching ??= chromium.launch({ executablePath: CHROMIUM, args: FLAGS }));
  const context = await browser.newContext({
    viewport: { width: 390, height: 844 },
    locale: "en-GB",
    reducedMotion: "reduce",
    ...options,
  });
  const page = await context.newPage();
  const faults = [];
  const checkOrigin = (url) => {
    if (new URL(url.replace(/^blob:/, "")).host !== new URL(device.url).host)
      faults.push(`request to ${url}`);
  };
  page.setDefaultTimeout(20_000);
  page.on("request", (request) => checkOrigin(request.url()));
  page.on("websocket", (socket) => checkOrigin(socket.url()));
  let reported = {};
  const onFrame = ({ payload }) => {
    const frame = JSON.parse(payload);
    if (!frame.type) reported = frame;
  };
  page.on("websocket", (socket) => socket.on("framereceived", onFrame));
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("dialog", (dialog) => faults.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
  t.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(device.url + path);

  // Playwright would type into a page that is faded, and the text would be lost.
  const usable = page.locator(":not([inert] *)");
  const field = (label) => page.getByLabel(label, { exact: true }).filter({ visible: true }).and(usable);
  return {
    page,
    field,
    fill: (label, text) => field(label).fill(text),
    choose: (label, name, buffer) =>
      field(label).setInputFiles({ name, mimeType: "application/octet-stream", buffer }),
    press: (name) => page.getByRole("button", { name, exact: true }).click(),
    confirm: (name) => page.getByRole("dialog").getByRole("button", { name }).click(),
    async visit(name) {
      const tabs = page.getByRole("navigation");
      const link = tabs.getByRole("link", { name, includeHidden: true });
      await link.waitFor({ state: "attached" });
      if (!(await link.isVisible())) await tabs.getByRole("button", { name: "More" }).click();
      await link.click();
    },
    /** Opens or closes a card. */
    fold: (title) => page.locator("summary").getByText(title, { exact: true }).click(),
    sees: (text) => page.getByText(text).filter({ visible: true }).first().waitFor(),
    alerted: (text) => page.getByRole("alert").filter({ hasText: text }).waitFor({ state: "attached" }),
    live: () => page.locator(".shell main:not([inert])").waitFor(),
    /** Waits until the page has been told the value that the device has now. */
    knows: (id) => eventually(async () => (await device.state())[id] === reported[id]),
    faded: () => page.locator(".shell main[inert]").waitFor(),
    relay: (checked) => page.getByRole("switch", { name: "Relay", checked }),
  };
}
