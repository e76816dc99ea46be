import { play } from "../host.js";
import { CLIENT } from "./client.js";
import { PROXY } from "./proxy.js";
import { SERVER } from "./server.js";

play({ ...SERVER, ...CLIENT, ...PROXY });
