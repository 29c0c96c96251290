import assert from "node:assert/strict";
import { onBackend } from "../support/flow";
import { useScratch } from "../support/native/scratch";

onBackend("library", "a driver process with a coarse timer", (start) => {
  const scratch = useScratch();
  const { NODE_OPTIONS = "" } = process.env;
  afterEach(() => (process.env.NODE_OPTIONS = NODE_OPTIONS));

  it("warns once in the log, and in the status", async () => {
    const coarse = `const { setTimeout } = globalThis;
      globalThis.setTimeout = (callback, delay, ...rest) => setTimeout(callback, Math.max(delay, 16), ...rest);`;
    process.env.NODE_OPTIONS = `--require ${JSON.stringify(scratch.write("coarse.js", coarse))}`;
    const flow = await start({
      nodes: [
        { id: "sensor", type: "m114-interrupt", events: ["input-on"] },
        { id: "period", type: "m114-status", axis: "x", property: "scan.period" },
      ],
    });
    await flow.online();
    const warnings = () => flow.logOf("card").filter((line) => /scanned only every \d+ ms/.test(line));
    await flow.until(() => warnings().length > 0);
    assert.match((await flow.status()).scan.warning, /Input pulses shorter than \d+ ms can be missed/);
    assert.ok((await flow.done("period")).payload >= 15);
    assert.equal(warnings().length, 1);
  });
});
