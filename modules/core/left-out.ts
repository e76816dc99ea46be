import { frozen } from "./data/frozen.js";

/** What `wattlet build --without` has left out of this image. The build writes its own version of this module. */
export const LEFT_OUT: readonly string[] = frozen([]);
