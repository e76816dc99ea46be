import assert from "node:assert/strict";
import { test } from "node:test";
import { compile, missingFor } from "../../native/compile.js";
import { run, testScenarios } from "../../native/run.js";
import { sockets, socketScenarios } from "../../native/sockets.js";

testScenarios("the sockets' C, on lwIP", sockets, socketScenarios);

/** Each makes a function that the firmware calls do the wrong thing, whatever the firmware's text is. */
const FAULTS = [
  {
    fault: "using a connection that lwIP has freed",
    macro: "tcp_err(pcb, callback) (void)(callback)",
    scenario: "survives a reset after the peer's close, with input unread",
    report: /heap-use-after-free/,
  },
  {
    fault: "keeping a receive buffer",
    macro: "pbuf_free(bytes) (void)(bytes)",
    scenario: "accepts, answers and closes in order",
    report: /the number of receive buffers in use is 1/,
  },
  {
    fault: "calling lwIP from the XS task",
    macro: "tcpip_api_call(function, call) function(call)",
    scenario: "accepts, answers and closes in order",
    report: /without core lock/,
  },
  {
    fault: "hiding an open socket from the collector",
    macro: "fxRemember(the, slot) (void)(slot)",
    scenario: "keeps an open socket and its callbacks from the collector",
    report: /not \["writable","read 5","error"\]/,
  },
];

for (const { fault, macro, scenario, report } of FAULTS) {
  test(`the harness catches ${fault}`, { skip: missingFor(sockets) }, async () => {
    const edit = (source: string, text: string) =>
      source.startsWith("modules/") ? text.replace(/[^]*^#include .*\n/m, `$&#define ${macro}\n`) : text;
    await assert.rejects(run(compile({ ...sockets, edit }), socketScenarios(), scenario), report);
  });
}
