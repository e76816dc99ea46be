import { json } from "node:stream/consumers";
import { getHeapSnapshot } from "node:v8";

/** The rest is V8's own, such as what it keeps about optimised code, which grows for days. */
const PROGRAM_TYPES = /^(object|closure|array|number|regexp|bigint|.*string)$/;

/** The bytes that this process's own objects take. */
export async function liveBytes() {
  const { snapshot, nodes } = await json(getHeapSnapshot());
  const { node_fields: fields, node_types: types } = snapshot.meta;
  const counts = types[0].map((type) => PROGRAM_TYPES.test(type));
  const size = fields.indexOf("self_size");
  let bytes = 0;
  for (let at = 0; at < nodes.length; at += fields.length) if (counts[nodes[at]]) bytes += nodes[at + size];
  return bytes;
}
