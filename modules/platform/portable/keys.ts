/**
 * XS makes a key of every name in parsed JSON. It frees unused ones only if it is compiled with
 * mxKeysGarbageCollection, as the manifests ask, and then only when its table is full or it is told to.
 */
import Debug from "debug";

// Runs while preloading.
Object.assign(globalThis, { collectKeys: () => Debug.gc() });
