import TextDecoder from "text/decoder";
import TextEncoder from "text/encoder";

// Runs while preloading. The SDK has these as modules; other engines have them as globals.
Object.assign(globalThis, { TextDecoder, TextEncoder });
