import assert from "node:assert/strict";
import { PassThrough } from "node:stream";
import { resetAllowed } from "../../lib/doctor/consent";
import { readOptions } from "../../lib/doctor/options";
import { LibraryError } from "../../lib/driver/errors";
import { visit } from "./visit";

const read = (options = {}) => visit({ pulses: false, allowReset: true, ...options });
const failing = (code) => () => {
  throw new LibraryError(code);
};

describe("the doctor's survey", () => {
  const changes = (calls) => [
    ...new Set(calls.map(([name]) => name).filter((name) => !/^(get_|check_|motion_done)/.test(name))),
  ];

  it("lists every card with no reset, unless that is allowed", async () => {
    const { calls, about, exitCode } = await read({ cards: [2, 9], allowReset: false });
    assert.match(about("card 9").saw, /PCE-M114GM: 4 axes.*CPLD version 1/);
    assert.match(about("card 9 axes").remedy, /--allow-reset/);
    assert.deepEqual([changes(calls), exitCode], [["open", "close"], 0]);
  });

  it("lists every axis after a reset, moves none, and claims nothing about motion", async () => {
    const { calls, about, having, exitCode, blending } = await read({ cards: [2, 9], model: "PCI-M118GL" });
    assert.match(about("card 9").saw, /PCI-M118GL: 8 axes, 1 Motionnet ring, no GPIO, no interrupts/);
    assert.equal(having("ok").filter((subject) => / axis /.test(subject)).length, 16);
    const isLogic = (name) => /^set_(ell|alm|inp|sd|home_config|ltc_logic)$/.test(name);
    assert.deepEqual(
      changes(calls).filter((name) => !isLogic(name)),
      ["open", "initial", "close"],
    );
    assert.deepEqual([exitCode, blending, about("arc direction")], [0, "unknown", undefined]);
  });

  it("gives a remedy for each signal that would hold an axis", async () => {
    const axes = {
      1: { wiring: { limitLogic: "active-high" } },
      2: { wiring: { alarmLogic: "active-high" } },
    };
    const { about, exitCode } = await read({
      axes,
      before: ({ sim }) => sim.trip(3, "negative-limit", true),
    });
    assert.equal(about("card 0 axis 0").status, "ok");
    assert.match(about("card 0 axis 1").remedy, /limitLogic to active-high/);
    assert.match(about("card 0 axis 2").remedy, /alarmLogic/);
    assert.match(about("card 0 axis 3").saw, /negativeLimit.*The negative limit is on/);
    assert.equal(exitCode, 1);
    const stopped = await read({ before: ({ sim }) => sim.trip(0, "emergency", true) });
    assert.match(stopped.about("card 0 axis 0").remedy, /Release the emergency stop/);
  });

  it("tells a missing export that limits one node from one that motion needs", async () => {
    const minor = await read({
      quirks: { missingExports: ["set_trigger_type", "mnet_io_input", "get_cpld_version"] },
    });
    const notes = minor.findings
      .filter(({ status }) => status === "note")
      .map(({ saw, remedy }) => `${saw} ${remedy}`);
    assert.match(notes.join("\n"), /_m114_set_trigger_type.*m114-compare.*\n.*_mnet_io_input.*MNet\.dll/);
    assert.equal(minor.exitCode, 0);
    for (const name of [
      "sd_stop",
      "imd_stop",
      "start_ta_move",
      "set_home_config",
      "get_error_counter",
      "check_switch_card_num",
    ]) {
      assert.equal(
        (await read({ quirks: { missingExports: [name] } })).about("exports").status,
        "problem",
        name,
      );
    }
  });

  it("says why it found no card that it can use", async () => {
    for (const [options, subject, text] of [
      [{ cards: [] }, "cards", /finds no card.*Device Manager/],
      [{ cards: [3, 4], card: 1 }, "cards", /No card has the number 1.*3, 4/],
      [{ replace: { open: failing(-14803) } }, "cards", /CardNumberRepeated.*rotary switch/],
      [{ replace: { check_switch_card_num: failing(-14805) } }, "cards", /CardNotInitYet/],
      [{ replace: { get_card_type: () => 77 } }, "card 0", /type is 77/],
      [{ replace: { get_io_status: failing(-14802) } }, "card 0 axis 3", /MapMemoryFailed/],
    ]) {
      const { about, exitCode } = await read(options);
      assert.match(`${about(subject).saw} ${about(subject).remedy}`, text);
      assert.equal(exitCode, 1);
    }
  });
});

describe("the doctor's command line", () => {
  it("sends pulses only for the whole flag", () => {
    assert.equal(readOptions([]).pulses, false);
    assert.equal(readOptions(["--motors-disconnected"]).pulses, true);
    for (const flag of ["--motors", "--motors-disconnected=false", "motors-disconnected"])
      assert.throws(() => readOptions([flag]));
  });

  it("resets no card, asks for no hand and switches no output unless it is told to", () => {
    const { allowReset, waitMs, pulseOutput } = readOptions(["--motors-disconnected"]);
    assert.deepEqual([allowReset, waitMs, pulseOutput], [false, 0, undefined]);
    assert.equal(readOptions(["--switch-axis", "1"]).waitMs, 30_000);
    assert.equal(readOptions(["--wait", "5"]).waitMs, 5000);
    assert.equal(readOptions(["--allow-reset"]).allowReset, true);
    assert.throws(() => readOptions(["--motors-disconnected", "--pulse-output", "2"]), /--pulse-output/);
  });

  it("warns of the reset, and in a terminal takes only a clear answer", async () => {
    const answer = async (typed: string, isTTY = true) => {
      const [input, screen] = [Object.assign(new PassThrough(), { isTTY }), new PassThrough()];
      input.end(typed);
      const allowed = await resetAllowed(readOptions([]), new AbortController().signal, input, screen);
      assert.match(String(screen.read()), /VERTICAL AXIS[^]*PCI-M114/);
      return allowed;
    };
    const answers = [answer("Y\n"), answer("\nmaybe\nno\n"), answer("\n"), answer("y\n", false)];
    assert.deepEqual(await Promise.all(answers), [true, false, undefined, false]);
  });

  it("refuses a wrong value by the option's name", () => {
    for (const wrong of [
      "--card=16",
      "--card=",
      "--card=1.5",
      "--wait=soon",
      "--pulse-output=1",
      "--switch-axis=8",
      "--library= ",
      "--model=PCI-M114",
    ]) {
      assert.throws(() => readOptions([wrong]), new RegExp(wrong.split("=")[0]));
    }
    assert.throws(() => readOptions(["--simulator", "--library", "a.dll"]), /not both/);
  });
});
