import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";

describe("a short soak", () => {
  it("ends each of 5,000 random commands to the nodes once, through cycles, holds, stops, faults and deploys", async function () {
    this.timeout(180_000);
    const script = ["--expose-gc", "--import", "tsx", join(__dirname, "soak.ts"), "5000"];
    const { stdout } = await promisify(execFile)(process.execPath, script);
    const { sent, done, aborted, failed } = JSON.parse(stdout.trim().split("\n").at(-1));
    assert.ok(sent >= 5000);
    assert.equal(done + aborted + failed, sent);
  });
});
