// What the SDK's makefiles run as `xsl`. The first argument is the SDK's own.
await import("../register.js");
const { link } = await import("./linker.ts");
process.exitCode = link(process.argv[2], process.argv.slice(3));
