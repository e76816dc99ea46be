#!/usr/bin/env node
await import("./register.js");
await import("../cli.ts");
