import assert from "node:assert/strict";
import { LibraryError } from "../../lib/driver/errors";
import * as V from "../../lib/driver/values";
import { visit } from "./visit";

const FACTS = [
  "pulses",
  "arc direction",
  "queue status",
  "ramp-less segments",
  "leading axes",
  "stop causes",
  "comparator codes",
  "interrupt bits",
  "homing's zero",
  "latch numbers",
  "input interrupts",
];
const swapped = (table, one, other) => ({ ...table, [one]: table[other], [other]: table[one] });
const bits = (one, other) => ({ quirks: { interruptBits: swapped(V.INTERRUPT, one, other) } });
const failing = (code) => () => {
  throw new LibraryError(code);
};
const passed = ({ having }) => having("ok").filter((subject) => FACTS.includes(subject));

describe("the doctor's checks", () => {
  it("pass on a card that is as assumed, with the servos off and nothing left running or set", async () => {
    const report = await visit({ cards: [5], switchAxis: 3 });
    assert.deepEqual(passed(report), FACTS);
    assert.deepEqual(
      [report.exitCode, report.blending, report.settings, report.moving()],
      [0, "yes", {}, false],
    );
    assert.deepEqual(
      report.asked.map(({ signal, axis }) => `${signal} ${axis}`),
      ["home 3", "latch 3"],
    );
    assert.ok(!report.calls.some(([name, , , on]) => name === "set_servo" && on));
    for (const { settings, machine } of report.sim.axes) {
      assert.deepEqual(
        [settings.continuous, settings.softLimitAction, settings.interruptFactors, machine.position],
        [false, "off", 0, 0],
      );
    }
  });

  it("pass on a slow card with open inputs, and leave out the interrupts that a model lacks", async () => {
    const wiring = {
      limitLogic: "active-high",
      alarmLogic: "active-high",
      homeLogic: "active-high",
      latchLogic: "active-high",
    };
    const report = await visit({
      model: "PCI-M118GL",
      quirks: { busyDelay: 20, directionDelay: 5 },
      axes: { 0: { wiring } },
      stepMs: 16,
    });
    assert.deepEqual(
      passed(report),
      FACTS.filter((fact) => !/interrupt/.test(fact)),
    );
    assert.equal(report.about("interrupt bits").status, "note");
  });

  const DIFFERENT = [
    [
      "arc direction",
      { quirks: { arcReversed: true } },
      /anticlockwise.*set arcReversed to true/,
      { settings: { arcReversed: true } },
    ],
    [
      "queue status",
      { quirks: { queueStatus: "free" } },
      /0 held.*gave 3 and 1.*blending off/,
      { blending: "no" },
    ],
    [
      "ramp-less segments",
      { quirks: { zeroRamp: "mirrored" } },
      /joints took.*blending off/,
      { blending: "no" },
    ],
    ["ramp-less segments", { quirks: { zeroRamp: "refused" } }, /SlowDownPointError/, { blending: "no" }],
    ["leading axes", { quirks: { leadingAxes: "number" } }, /it is a number.*m114-call/],
    [
      "stop causes",
      { replace: { check_error: (real, _, ...inputs) => real(...inputs) * 4 } },
      /gave 0x4, not 0x1/,
    ],
    [
      "comparator codes",
      { quirks: { compareSources: swapped(V.COMPARE_SOURCE, "error", "general") } },
      /error, equal.*m114-compare/,
    ],
    [
      "comparator codes",
      { quirks: { compareSources: swapped(V.COMPARE_SOURCE, "command", "feedback") } },
      /feedback, equal/,
    ],
    [
      "comparator codes",
      { quirks: { compareMethods: swapped(V.COMPARE_METHOD, "equal-up", "equal-down") } },
      /equal-up/,
    ],
    [
      "comparator codes",
      { quirks: { compareMethods: swapped(V.COMPARE_METHOD, "below", "above") } },
      /below/,
    ],
    [
      "comparator codes",
      { quirks: { compareActions: swapped(V.COMPARE_ACTION, "immediate", "ramp") } },
      /ramp \(0, 1, 2\)/,
    ],
    [
      "comparator codes",
      { quirks: { compareMethods: { ...V.COMPARE_METHOD, above: 6 } } },
      /refused with InvalidParameter4/,
    ],
    ["interrupt bits", bits("normalStop", "decelerationEnded"), /no ramps gave.*m114-interrupt/],
    ["interrupt bits", bits("accelerationBegan", "accelerationEnded"), /speeding up gave 0x20, not 0x10/],
    ["interrupt bits", bits("decelerationBegan", "decelerationEnded"), /slowing down/],
    ["interrupt bits", bits("nextMove", "moveQueueRoom"), /two queued moves/],
    ["interrupt bits", bits("positiveSoftLimit", "negativeSoftLimit"), /positive soft limit/],
    ["interrupt bits", bits("generalComparator", "slowDown"), /the comparator/],
    ["input interrupts", bits("latchInput", "homeLatch"), /latch input gave 0x8000, without 0x4000/],
    [
      "interrupt bits",
      { replace: { int_control: (real, _, card, on) => real(card, 1 - on) } },
      /WaitInterruptTimeout/,
    ],
    ["homing's zero", { quirks: { homeZero: "rest" } }, /came to rest.*homeMode.*1, 2, 4, 6, 7/],
    [
      "latch numbers",
      { quirks: { latchBase: 0 } },
      /command 0, feedback 1, general 3/,
      { settings: { latchBase: 0 } },
    ],
  ];
  for (const [fact, options, text, { settings = {}, blending = "yes" } = {}] of DIFFERENT) {
    it(`find that ${fact} alone differs: ${text.source}`, async () => {
      const report = await visit({ stepMs: 8, ...options });
      assert.deepEqual(report.having("differs"), [fact]);
      assert.deepEqual(
        passed(report),
        FACTS.filter((other) => other !== fact),
      );
      assert.match(`${report.about(fact).saw} ${report.about(fact).remedy}`, text);
      assert.deepEqual([report.settings, report.blending, report.exitCode], [settings, blending, 3]);
    });
  }

  const UNCHECKED = [
    ["nobody trips the switches", { hand: false }, FACTS.slice(-3), "yes"],
    ["the user has no time for them", { waitMs: 0 }, FACTS.slice(-3), "yes"],
    [
      "an export is missing",
      { quirks: { missingExports: ["get_continuous_buffer_status"] } },
      ["queue status"],
      "unknown",
    ],
    ["a call fails", { replace: { start_tr_line2: failing(-14802) } }, FACTS.slice(2, 4), "unknown"],
    [
      "a wait never returns",
      { replace: { int_wait: () => new Promise(() => undefined) } },
      ["interrupt bits"],
      "yes",
    ],
    ["the computer is too busy", { stepMs: 400 }, ["ramp-less segments"], "unknown"],
  ];
  for (const [reason, options, facts, blending] of UNCHECKED) {
    it(`pass nothing that they could not see when ${reason}`, async () => {
      const report = await visit({ stepMs: 8, ...options });
      assert.deepEqual([report.having("unchecked"), report.having("differs")], [facts, []]);
      assert.deepEqual([report.blending, report.exitCode, report.moving()], [blending, 4, false]);
    });
  }

  it("send no pulses past an emergency stop, a limit, or to one of several cards", async () => {
    for (const options of [
      { before: ({ sim }) => sim.trip(0, "emergency", true) },
      { before: ({ sim }) => sim.trip(1, "positive-limit", true) },
      { cards: [0, 1] },
      { switchAxis: 4 },
    ]) {
      const report = await visit(options);
      assert.deepEqual([report.having("unchecked"), report.exitCode], [FACTS, 1]);
      assert.ok(
        !report.calls.some(([name]) => /^start_|_move$/.test(name) && name !== "set_continuous_move"),
      );
    }
  });

  it("do not take an emergency stop during homing for the switch", async () => {
    const report = await visit({
      stepMs: 8,
      hand: false,
      each: ({ asked, sim }) => asked.length > 0 && sim.trip(0, "emergency", true),
    });
    assert.deepEqual(report.having("unchecked"), FACTS.slice(-3));
    assert.match(report.about("homing's zero").saw, /emergency input/);
  });

  it("give up on a card that never ends a move, and say that it did not stop", async () => {
    const stuck = (real, { calls }, ...inputs) =>
      calls.some(([name]) => name === "start_tr_move") ? 12 : real(...inputs);
    const report = await visit({ stepMs: 50, replace: { motion_done: stuck } });
    assert.deepEqual([report.having("unchecked"), report.having("problem")], [FACTS, ["stop"]]);
    assert.ok(report.calls.some(([name]) => name === "emg_stop"));
  });

  it("stop every axis wherever they are interrupted, and start nothing more", async () => {
    for (let time = 100; time < 11_000; time += 650) {
      let [from, done] = [undefined, 0];
      const each = ({ clock, calls, made, interrupt }) => {
        if (clock.now() < time || from !== undefined) return;
        [from, done] = [calls.length, made.length];
        interrupt();
      };
      const report = await visit({ stepMs: 16, hand: false, waitMs: 30_000, each });
      const lastStart = report.calls.findLastIndex(([name]) => /^start_|home_move|after_axis/.test(name));
      assert.ok(lastStart < from, `a start after the interruption at ${time} ms`);
      const after = report.calls.slice(lastStart + 1);
      assert.deepEqual(
        [...new Set(after.flatMap(([name, , axis]) => (name === "imd_stop" ? [axis] : [])))].sort(),
        [0, 1, 2, 3],
      );
      assert.deepEqual([report.exitCode, report.moving(), report.made.length], [130, false, done]);
      assert.equal(report.about("latch numbers").status, "unchecked");
    }
  });
});
