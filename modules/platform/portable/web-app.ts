import Resource from "Resource";

/** tools/sdk.ts writes it. */
const NAME = "web-app.gz";

/** A read-only view on flash. */
export function sdkWebApp(): Uint8Array {
  if (!Resource.exists(NAME)) throw new Error("this image has no web app; build it with `wattlet build`");
  return new Uint8Array(new Resource(NAME));
}
