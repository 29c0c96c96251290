import assert from "node:assert/strict";
import { LibraryError } from "../../lib/driver/errors";
import { BUILDS } from "../support/builds";
import { visit } from "./visit";

const FACTS = [
  "pulses",
  "chain on two axes",
  "chain on three axes",
  "stop causes",
  "end of a stop",
  "end of a ramp",
  "ring argument",
  "arc direction",
  "arc speed",
  "interrupts",
  "auto compare's count",
  "pulse train's count",
  "auto compare's encoder",
  "homing's zero",
];
const failing = (code) => () => {
  throw new LibraryError(code);
};
const passed = ({ having }) => having("ok").filter((subject) => FACTS.includes(subject));
const noted = ({ having }) => having("note").filter((subject) => FACTS.includes(subject));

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
      ["encoder 0", "home 3"],
    );
    assert.ok(!report.calls.some(([name, , , on]) => name === "set_servo" && on));
    for (const { settings, command } of report.sim.axes) {
      assert.deepEqual(
        [settings.softLimitAction, settings.interruptFactors, command.ring],
        ["off", 0, undefined],
      );
    }
  });

  it("pass on a slow card with open inputs, and leave out the interrupts that a model lacks", async () => {
    const wiring = {
      limitLogic: "active-high",
      alarmLogic: "active-high",
      homeLogic: "active-high",
    };
    const report = await visit({
      model: "PCI-M118GL",
      quirks: { busyDelay: 20 },
      axes: { 0: { wiring } },
      stepMs: 16,
    });
    const lacking = ["interrupts", "pulse train's count", "auto compare's encoder"];
    assert.deepEqual([noted(report), passed(report).length], [lacking, FACTS.length - 3]);
  });

  it("fire no trigger, switch no output and ask for no hand by default, and say what they left out", async () => {
    const report = await visit({ stepMs: 8, waitMs: 0, pulseOutput: undefined });
    assert.deepEqual([noted(report), report.asked, report.exitCode], [FACTS.slice(-3), [], 0]);
    assert.deepEqual([report.sim.takeTriggers(), report.sim.autoCompare[0].on], [[], false]);
    assert.ok(!report.calls.some(([name]) => /axis_output|trigger/.test(name)));
  });

  const COPED_WITH = {
    rampsEarly: ["end of a ramp"],
    ringArgument: ["ring argument"],
    arcsReversed: ["arc direction"],
    arcSpeed: ["arc speed"],
    countsDown: ["auto compare's count", "pulse train's count"],
    compareEncoderOf: ["auto compare's encoder"],
  };
  for (const [quirk, facts] of Object.entries(COPED_WITH)) {
    it(`note the other build's ${quirk} alone, and find all well`, async () => {
      const report = await visit({ stepMs: 8, quirks: { [quirk]: BUILDS.other[quirk] } });
      assert.deepEqual([noted(report), report.exitCode, report.settings], [facts, 0, {}]);
    });
  }

  it("note all of them on the other build, whichever encoder is turned", async () => {
    const report = await visit({ stepMs: 8, quirks: BUILDS.other, switchAxis: 1 });
    assert.deepEqual(
      [noted(report), report.exitCode, report.blending],
      [Object.values(COPED_WITH).flat(), 0, "yes"],
    );
  });

  it("note a stop that does not stay busy", async () => {
    // The card takes the stop as if the move had never been slow.
    const imd_stop = (real, { sim }, ...inputs) => {
      real(...inputs);
      sim.jobs.clear();
      for (const axis of sim.axes) axis.job = undefined;
    };
    const report = await visit({ stepMs: 8, replace: { imd_stop } });
    assert.deepEqual([noted(report), report.exitCode], [["end of a stop"], 0]);
  });

  const NO_BLENDING = { settings: { blending: false }, blending: "no" };
  const DIFFERENT = [
    [
      "chain on three axes",
      { quirks: { chainedAxes: 2 } },
      /lost \d+ ms.*blending off.*no helix/,
      NO_BLENDING,
    ],
    [
      "chain on two axes",
      { replace: { start_tr_line2: (real, _, ...inputs) => inputs[4] !== inputs[5] && real(...inputs) } },
      /ended at 1440, 1080, 0, not at 2160, 1620, 0.*no arc or helix/,
      NO_BLENDING,
    ],
    [
      "stop causes",
      { replace: { check_error: (real, _, ...inputs) => real(...inputs) * 4 } },
      /gave 0x4, not 0x1/,
    ],
    ["ring argument", { replace: { check_compare_data: () => 99 } }, /101 counts.*as 99.*ringLength/],
    [
      "interrupts",
      { replace: { int_wait: () => Promise.reject(new LibraryError(-14836)) } },
      /WaitInterruptTimeout.*m114-interrupt/,
    ],
    ["interrupts", { replace: { get_int_status: () => ({ error_int: 0, event_int: 2 }) } }, /0x2, not 0x1/],
    ["auto compare's count", { replace: { get_auto_compare_count: () => 77 } }, /shows 77.*m114-compare/],
    ["pulse train's count", { replace: { get_axis_output_count: () => 5 } }, /stayed at 5.*m114-gpio/],
    ["homing's zero", { quirks: { homeZero: "rest" } }, /came to rest.*homeMode.*1, 2, 4, 6, 7/],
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
    ["nobody trips the switch", { hand: false }, ["homing's zero"], "yes"],
    ["an export is missing", { quirks: { missingExports: ["start_tr_line3"] } }, [FACTS[2]], "unknown"],
    ["a call fails", { replace: { start_tr_line2: failing(-14802) } }, [FACTS[1]], "unknown"],
    [
      "a wait never returns",
      { replace: { int_wait: () => new Promise(() => undefined) } },
      ["interrupts"],
      "yes",
    ],
    [
      "the computer is too busy",
      { stepMs: 700, pulseOutput: undefined },
      [...FACTS.slice(1, 3), ...FACTS.slice(4, 6), ...FACTS.slice(7, 9)],
      "unknown",
    ],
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
      assert.ok(!report.calls.some(([name]) => /^start_|_move$/.test(name)));
    }
  });

  it("reset none of several cards, since only one may have no motors", async () => {
    const { calls } = await visit({ cards: [0, 1] });
    assert.ok(!calls.some(([name]) => name === "initial"));
  });

  it("do not take an emergency stop during homing for the switch", async () => {
    const report = await visit({
      stepMs: 8,
      hand: false,
      each: ({ asked, sim }) => asked.length > 1 && sim.trip(0, "emergency", true),
    });
    assert.deepEqual(report.having("unchecked"), FACTS.slice(-1));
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
      const lastStart = report.calls.findLastIndex(([name]) => /^start_t|home_move/.test(name));
      assert.ok(lastStart < from, `a start after the interruption at ${time} ms`);
      const after = report.calls.slice(lastStart + 1);
      assert.deepEqual(
        [...new Set(after.flatMap(([name, , axis]) => (name === "imd_stop" ? [axis] : [])))].sort(),
        [0, 1, 2, 3],
      );
      assert.deepEqual([report.exitCode, report.moving(), report.made.length], [130, false, done]);
      assert.equal(report.about("homing's zero").status, "unchecked");
    }
  });
});
