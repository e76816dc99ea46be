import { register } from "node:module";
import "../../tools/register.js";

register("./preload-hook.js", import.meta.url);
