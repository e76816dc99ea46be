/** The pages, in the order of their tabs. A new page needs one line here. */
import type { ComponentType } from "preact";
import type { IconName } from "../ui/icon.js";
import { Dashboard } from "./dashboard.js";
import { DataPointsPage } from "../parts/tuya/page.js";
import { HistoryPage } from "./history/page.js";
import { LogPage } from "./log.js";
import { RulesPage } from "../parts/automation/page.js";
import { SettingsPage } from "./settings/page.js";
import { SystemPage } from "./system/page.js";

interface Route {
  readonly hash: string;
  readonly title: string;
  readonly icon: IconName;
  readonly Page: ComponentType;
  /** The id of an entity without which the page is left out. */
  readonly needs?: string;
}

export const ROUTES: readonly [Route, ...Route[]] = [
  { hash: "#/", title: "Home", icon: "home", Page: Dashboard },
  { hash: "#/history", title: "History", icon: "bars", Page: HistoryPage, needs: "energy" },
  { hash: "#/data-points", title: "Points", icon: "bars", Page: DataPointsPage, needs: "mcu" },
  { hash: "#/rules", title: "Rules", icon: "bolt", Page: RulesPage },
  { hash: "#/settings", title: "Settings", icon: "sliders", Page: SettingsPage },
  { hash: "#/log", title: "Log", icon: "lines", Page: LogPage },
  { hash: "#/system", title: "System", icon: "chip", Page: SystemPage },
];
