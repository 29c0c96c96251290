import assert from "node:assert/strict";
import sinon from "sinon";
import { MotionError } from "../../lib/contract/errors";
import { ArgumentError, LibraryError, MissingExportError } from "../../lib/driver/errors";
import { FUNCTIONS } from "../../lib/driver/functions";
import { checkedLibrary } from "../../lib/driver/library";
import { PROTOTYPES } from "../support/native/prototypes";
import { assertThrowsInWords } from "./in-words";

const KEY = [3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8, 9, 7, 9, 3];

function spied() {
  const reached = sinon.stub();
  const observe = sinon.spy();
  return {
    reached,
    observe,
    library: checkedLibrary(
      () => reached,
      (name) => observe.bind(undefined, name),
    ),
  };
}

/** The lowest inputs that the table allows. A list of variable length then has one element. */
function validInputs({ name, inputs }) {
  return inputs.map(({ type, length }, index) => {
    const { min } = FUNCTIONS[name].parameters[index];
    return type === "str" ? "a.ini" : length ? Array(Number(length) || 1).fill(min) : min;
  });
}

describe("the range checks", () => {
  it("stop every input of every function that is no number, or that no 32 bits hold", () => {
    for (const prototype of PROTOTYPES) {
      const { library, reached } = spied();
      const call = library[prototype.name];
      const valid = validInputs(prototype);
      prototype.inputs.forEach(({ name, type, length }, index) => {
        const numbers = [NaN, Infinity, 2 ** 32, -(2 ** 31) - 1, ...(type === "f32" ? [-0.1] : [1.5])];
        for (const bad of [...numbers, undefined, null, true, {}, type === "str" ? "a\0b" : "1"]) {
          const value = length ? valid[index].with(-1, bad) : bad;
          const named = (error) =>
            error instanceof ArgumentError && MotionError.from(error).message.includes(`: ${name} must`);
          assert.throws(() => call(...valid.with(index, value)), named, `${prototype.name} ${name} ${bad}`);
        }
      });
      assert.throws(() => call(...valid, 0), { problem: "type" });
      assert.equal(reached.callCount, 0);
      call(...valid);
      assert.deepEqual(reached.args, [valid]);
    }
  });

  const edges = [
    ["an axis", 0, 7, (library, value) => library.imd_stop(0, value)],
    ["a position", -134_217_728, 134_217_727, (library, value) => library.set_command(0, 0, value)],
    ["a speed", 1, 6_553_500, (library, value) => library.tv_move(0, 0, 1, 0, value, 0.1)],
    ["a start speed", 0, 6_553_500, (library, value) => library.tv_move(0, 0, 1, value, 100, 0.1)],
    ["a homing mode", 0, 12, (library, value) => library.set_home_config(0, 0, value, 0, 0, 0, 0)],
    ["an index count", 0, 15, (library, value) => library.set_home_config(0, 0, 1, 0, 0, value, 0)],
    ["a pulse mode", 0, 7, (library, value) => library.set_pls_outmode(0, 0, value)],
    ["a trigger's axis", 2, 7, (library, value) => library.cancel_trigger_buffer(0, value)],
    ["an auto compare channel", 0, 3, (library, value) => library.force_trigger_output(0, value)],
    ["a trigger's width", 3, 65_535, (library, value) => library.set_auto_compare_trigger(0, 0, 0, value)],
    ["a slave's port", 0, 11, (library, value) => library.mnet_io_input(0, 0, value)],
    ["a slave's address", 0, 63, (library, value) => library.mnet_io_input(0, value, 0)],
  ];
  for (const [what, lowest, highest, call] of edges) {
    it(`take ${what} from ${lowest} to ${highest}, and no further`, () => {
      const { library, reached } = spied();
      for (const value of [lowest, highest]) call(library, value);
      for (const value of [lowest - 1, highest + 1]) {
        assert.throws(() => call(library, value), { problem: "range" });
      }
      assert.equal(reached.callCount, 2);
    });
  }

  it("name the function, the input, its range and the value", () => {
    assertThrowsInWords(() => spied().library.set_servo(0, 65_537, 1), {
      message: "_m114_set_servo: axis must be from 0 to 7, not 65537.",
    });
  });

  it("refuse a list that is shorter or longer than the library will read", () => {
    const { library, reached } = spied();
    for (const table of [[1], [1, 2, 3], null, "12"]) {
      assertThrowsInWords(() => library.set_auto_compare_table(0, 0, 1, 2, table), /a list of 2 numbers/);
      assertThrowsInWords(() => library.start_tr_line2(0, table, 1, 1, 0, 10, 0, 0), /a list of 2 numbers/);
    }
    assert.equal(reached.callCount, 0);
  });

  it("let only the secure id be null, and keep a key out of the message", () => {
    const { library, reached } = spied();
    library.gen_aes_key(0, KEY, null);
    assert.equal(reached.callCount, 1);
    assert.throws(() => library.gen_aes_key(0, null, null), ArgumentError);
    assertThrowsInWords(() => library.gen_aes_key(0, KEY.slice(1), null), {
      message: "_m114_gen_aes_key: si_key must be a list of 16 numbers.",
    });
  });
});

describe("a checked library", () => {
  it("looks a function up at its first use, and once", () => {
    const backend = sinon.stub().returns(() => 12);
    const library = checkedLibrary(backend);
    assert.equal(backend.callCount, 0);
    assert.deepEqual([library.motion_done(0, 1), library.motion_done(0, 2)], [12, 12]);
    assert.deepEqual(backend.args, [["motion_done"]]);
  });

  it("checks, observes and names the errors of a prepared call like any other", () => {
    const { library, reached, observe } = spied();
    const stray = library.prepare("cancel_trigger_buffer", 0, 1);
    for (const attempt of [stray, stray]) assertThrowsInWords(attempt, /axis must be from 2 to 7, not 1/);
    assert.equal(reached.callCount, 0);

    const read = library.prepare("motion_done", 3, 7);
    reached.returns(12);
    assert.equal(read(), 12);
    sinon.assert.calledOnceWithExactly(reached, 3, 7);
    sinon.assert.calledOnceWithExactly(observe, "motion_done", [3, 7], 12);
    reached.throws(new LibraryError(-14805));
    assert.throws(read, { code: -14805, symbol: "_m114_motion_done" });
    assert.throws(checkedLibrary(() => undefined).prepare("check_error", 0, 0), MissingExportError);
  });

  it("reports a missing export, with the remedy for its library", () => {
    const library = checkedLibrary(() => undefined);
    assert.equal(library.has("int_control"), false);
    assert.throws(() => library.int_control(0, 1), MissingExportError);
    assertThrowsInWords(() => library.int_control(0, 1), /_m114_int_control\. Install a newer build/);
    assertThrowsInWords(() => library.mnet_close(), /_mnet_close\. Put TPM's MNet\.dll/);
  });

  it("puts the function's name on an error, thrown or rejected, and shows it to the observer", async () => {
    const { library, reached, observe } = spied();
    reached.throws(new LibraryError(-14826));
    assert.throws(() => library.p_change(0, 1, 5), { code: -14826, symbol: "_m114_p_change" });
    sinon.assert.calledOnceWithMatch(observe, "p_change", [0, 1, 5], { code: -14826 });
    reached.resetBehavior();
    reached.rejects(new LibraryError(-14836));
    await assert.rejects(library.int_wait(0, 10), { code: -14836, symbol: "_m114_int_wait" });
  });
});
