import type { WebPart } from "../../part.js";
import { RulesPage } from "./page.js";

export default {
  pages: [{ hash: "#/rules", title: "Rules", icon: "bolt", Page: RulesPage }],
  backupNote: "Rules have a file of their own, on the Rules page.",
} satisfies WebPart;
