import assert from "node:assert/strict";
import { readOptions } from "../../lib/doctor/options";
import { examineTiming } from "../../lib/doctor/timing";
import { ManualClock } from "../../lib/simulator/manual-clock";
import { coarsen, WINDOWS_TICK } from "../support/coarse-timer";

async function examined(tick: number, timing) {
  const clock = new ManualClock();
  coarsen(clock, tick);
  const finding = examineTiming(clock, timing);
  for (; clock.nextDue < Infinity; await new Promise(setImmediate)) clock.advanceTo(clock.nextDue);
  return finding;
}

describe("the doctor", () => {
  it("reports the scan's period, and what the system refused", async () => {
    const fine = await examined(1, { highPriority: true, fineTimer: true, timerUnthrottled: true });
    assert.deepEqual([fine.status, fine.remedy], ["ok", undefined]);
    assert.match(fine.saw, /^1\.0 ms.*priority is high.*throttling is off/);
    const coarse = await examined(WINDOWS_TICK, { highPriority: false, fineTimer: false });
    assert.match(coarse.saw, /^15\.6 ms.*priority was refused.*refused a 1 ms timer/);
    assert.match(coarse.remedy, /can be missed/);
  });

  it("takes a pasted path for its report, and refuses quotes with nothing in them", () => {
    assert.equal(readOptions(["--report", "\u202a'my report.json'"]).report, "my report.json");
    for (const option of ["--report", "--library", "--node"])
      assert.throws(() => readOptions([option, '""']), /is empty/);
  });
});
