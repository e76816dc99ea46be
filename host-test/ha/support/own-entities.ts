// An extension with what no built-in profile has: a text, and a climate with every part.
import type { Wattlet } from "wattlet/extension";

export default function (wattlet: Wattlet): void {
  const note = wattlet.add({ id: "note", name: "Note", kind: "text", maxBytes: 32 }, "", (text) =>
    note.report(text),
  );
  wattlet.add({ id: "erase", name: "Erase the note", kind: "button" }, null, () => note.report(""));
  wattlet.addClimate({
    id: "climate",
    name: "Heat pump",
    min: 16,
    max: 30,
    step: 0.5,
    modes: ["off", "heat", "cool"],
    fanModes: ["auto", "low", "whisper"],
    swingModes: ["off", "vertical"],
    presets: ["none", "eco", "party"],
  });
}
