import type { WebPart } from "../../part.js";
import { EsphomeKey } from "./key.js";

export default { settings: { esphome: EsphomeKey } } satisfies WebPart;
