/** Runs `wattlet sim` for each message, and answers with its last line or its refusal. */
import { commandNamed } from "./cli.js";

console.log = (line) => line.startsWith("ready ") && process.send(line);

process.on("message", ({ words, cwd }) => {
  process.chdir(cwd);
  commandNamed("sim")
    .parseAsync(words, { from: "user" })
    .catch(({ message }) => process.send(message));
});
process.on("disconnect", () => process.exit());
