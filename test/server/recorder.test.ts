import assert from "node:assert/strict";
import { SavedRecord } from "../../lib/client/saved-record";
import { MotionError } from "../../lib/contract/errors";
import { LibraryError } from "../../lib/driver/errors";
import { checkedLibrary } from "../../lib/driver/library";
import { Recorder } from "../../lib/server/recorder";

const KEY = [9, 8, 7, 6, 5, 4, 3, 2, 1, 0, 9, 8, 7, 6, 5, 4];
const MADE_KEY = Array(16).fill(231);

function bench(answers = {}) {
  const clock = { now: 0 };
  const recorder = new Recorder(() => clock.now);
  const library = checkedLibrary(
    (name) =>
      (...inputs) =>
        answers[name]?.(...inputs),
    recorder.observeCall,
  );
  return { recorder, library, clock };
}
const asking = (operation, request) => ({ id: 1, cardNo: 0, owner: "n1", ticket: 1, operation, request });
const failing = (code) => () => {
  throw new LibraryError(code);
};

describe("the flight recorder", () => {
  it("keeps the newest 4,096 entries in order, and hands each over once", () => {
    const { recorder, library } = bench();
    for (let position = 1; position <= 5000; position++) library.set_command(0, 1, position);
    const positions = recorder.takeUnsent().map(({ inputs }) => inputs[2]);
    assert.deepEqual(
      positions,
      Array.from({ length: 4096 }, (_, place) => 905 + place),
    );
    library.set_servo(2, 1, 1);
    assert.deepEqual(
      recorder.takeUnsent().map(({ number, cardNo, name }) => [number, cardNo, name]),
      [[5001, 2, "set_servo"]],
    );
    assert.deepEqual(recorder.takeUnsent(), []);
    assert.deepEqual(recorder.entries(6000), []);
  });

  it("notes of the scan only what changed, and no index pulse or idle wait", async () => {
    let scan = 0;
    const { recorder, library } = bench({
      motion_done: (_card, axis) => (axis === 1 && scan >= 100 && scan < 900 ? 12 : 0),
      get_io_status: () => (scan % 2 ? 0x200 : 0) | (scan >= 900 ? 4 : 0),
      get_command: () => scan,
      int_wait: async () => failing(-14836)(),
    });
    for (; scan < 10_000; scan++) {
      for (const axis of [0, 1]) library.motion_done(0, axis);
      library.get_io_status(0, 1);
      library.get_command(0, 1);
    }
    await assert.rejects(library.int_wait(0, 100));
    assert.deepEqual(
      recorder.entries().map(({ name, inputs, result }) => `${name} ${inputs[1]} ${result}`),
      [
        "motion_done 0 0",
        "motion_done 1 0",
        "get_io_status 1 0",
        "motion_done 1 12",
        "motion_done 1 0",
        "get_io_status 1 4",
      ],
    );
  });

  it("shows a failing read once a second, with the count of those left out", () => {
    const { recorder, library, clock } = bench({ get_position: failing(-14805) });
    for (; clock.now <= 2000; clock.now++) assert.throws(() => library.get_position(0, 0));
    assert.deepEqual(
      recorder.entries().map(({ time, leftOut }) => [time, leftOut]),
      [
        [0, undefined],
        [1000, 999],
        [2000, 999],
      ],
    );
    assert.deepEqual(recorder.entries()[0].error, { code: -14805, name: "CardNotInitYet" });
  });

  it("notes a reading only when it fails", () => {
    const { recorder } = bench();
    const status = asking("status", { axis: ["q"] });
    recorder.command(status);
    recorder.succeeded(status, {});
    recorder.notice(asking("watchStatus", {}), { x: {} });
    assert.deepEqual(recorder.entries(), []);
    recorder.failed(status, { code: "INVALID_INPUT", message: "no q" });
    assert.deepEqual(
      recorder.entries().map(({ kind }) => kind),
      ["command", "outcome"],
    );
  });

  it("notes a path's codes, and not its progress", () => {
    const { recorder } = bench();
    for (const topic of ["progress", "code"]) recorder.notice(asking("runPath", {}), { topic });
    assert.deepEqual(
      recorder.entries().map(({ detail }) => detail),
      [{ topic: "code" }],
    );
  });

  it("keeps an entry small, whatever it is given", () => {
    const { recorder, library } = bench();
    const many = Array.from({ length: 50_000 }, (_, place) => place);
    const loop = { action: "run" };
    loop.self = loop;
    const wide = Object.fromEntries(many.map((place) => [`key${place}`, place]));
    const segments = many.map((x) => ({ to: { x, note: "n".repeat(500) } }));
    for (const program of ["G1 X1\n".repeat(1e6), segments, wide, loop])
      recorder.command(asking("move", { program, action: "run" }));
    library.set_auto_compare_table(0, 0, 1, many.length, many);
    for (const entry of recorder.entries()) assert.ok(JSON.stringify(entry).length < 2500);
    const [text, list, , , call] = recorder.entries();
    assert.match(text.request.program, /^G1 X1\n[^]*\(6000000 characters\)$/);
    assert.deepEqual([list.request.action, list.request.program.at(-1)], ["run", "… (50000 in all)"]);
    assert.deepEqual(call.inputs[4].slice(-2), [15, "… (50000 in all)"]);
  });

  it("never holds a key", () => {
    const { recorder, library } = bench({ gen_aes_key: failing(-14829), check_aes_key: failing(-14828) });
    assert.throws(() => library.gen_aes_key(0, KEY, null));
    assert.throws(() => library.check_aes_key(0, KEY, MADE_KEY));
    const raw = ["_m114_gen_aes_key", " CHECK_AES_KEY", "gen_aes_kye", undefined];
    for (const message of [
      asking("license", { key: KEY }),
      ...raw.map((name) => asking("call", { function: name, args: [KEY] })),
    ]) {
      recorder.command(message);
      recorder.succeeded(message, MADE_KEY);
      recorder.failed(message, { code: "INVALID_INPUT", message: `not ${KEY}` });
    }
    assert.equal(recorder.entries().length, 17);
    assert.doesNotMatch(JSON.stringify(recorder.entries()), /9,8,7|231/);
    recorder.command(asking("call", { function: "_m114_set_servo", args: [1, 1] }));
    assert.deepEqual(recorder.entries().at(-1).request.args, [1, 1]);
  });

  it("keeps the first loss and the last three", () => {
    const saved = new SavedRecord();
    for (const text of "abcdef") saved.save([], new MotionError("CARD_OFFLINE", text));
    saved.save([]);
    assert.equal(saved.losses.map(({ error }) => error.message).join(""), "adef");
  });
});
