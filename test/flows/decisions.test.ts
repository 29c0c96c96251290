// The edges of what the examples' Function nodes decide, on a fake clock.
import assert from "node:assert/strict";
import sinon from "sinon";
import * as alarms from "../../flows/panel/alarms/logic";
import * as controls from "../../flows/panel/controls/logic";
import * as jog from "../../flows/panel/jog/logic";
import * as program from "../../flows/panel/program/logic";
import * as stop from "../../flows/panel/stop/logic";
import * as remote from "../../flows/remote/gate";

const env = new Map(Object.entries({ PATIENCE: 1000, SPEEDS: "2, 10", STEPS: "1", LEASE: 500 }));
const page = (action, age = 0, more = {}) => ({
  topic: "page",
  payload: { action, stamp: Date.now() - age, ...more },
});

const machineIs = (state, cause?) => ({ isMachine: true, payload: { state, alarms: [] }, m114: { cause } });

describe("the examples' Function nodes", () => {
  let clock;
  beforeEach(() => (clock = sinon.useFakeTimers({ now: 1e12, toFake: ["Date"] })));
  afterEach(() => clock.restore());

  describe("of the panel", () => {
    it("take a request up to its patience, and a stop at any age", () => {
      assert.ok(controls.create(env)(page("home", 1000)).home);
      for (const age of [1001, -1, NaN]) {
        assert.deepEqual(Object.keys(controls.create(env)(page("home", age))), ["page", "problem"]);
        assert.ok(stop.create(env)(page("stop", age)).stop);
      }
    });

    it("take no Reset that was pressed before the stop", () => {
      const handle = controls.create(env);
      handle(machineIs("stopped"));
      assert.match(handle(page("reset", 1)).problem.error.message, /stopped after that press/);
      assert.ok(handle(page("reset", 0)).reset);
    });

    it("resume a held program's cycle, and finish it however the run ends", () => {
      for (const end of [
        { m114: { outcome: "done" } },
        { m114: { outcome: "aborted" } },
        { error: { message: "x" } },
      ]) {
        const handle = program.create(env);
        const check = handle({ isProgram: true, payload: "G0 X1" }).path;
        const { version } = check;
        handle({ ...check, m114: { outcome: "done", outline: [], fault: null } });
        const { start } = handle(page("run", 0, { version }));
        assert.equal(handle(machineIs("held", "x: alarm")).problem.error.message, "x: alarm");
        assert.ok(handle(page("resume", 0, { version })).resume);
        assert.equal(handle({ ...start, m114Cycle: "c", ...end }).finish.m114Cycle, "c");
      }
    });

    it("turn a late jog into a release, and take only what the pad offers", () => {
      const handle = jog.create(env);
      handle({ payload: { x: {} } });
      const hold = { axis: "x", direction: -1, speed: 10, press: "a" };
      assert.deepEqual(handle(page("hold", 0, hold)).jog, { axis: "x", press: "a", velocity: -10 });
      assert.equal(handle(page("hold", 1001, hold)).jog.velocity, 0);
      assert.equal(handle(page("release", 9999, hold)).jog.velocity, 0);
      for (const wrong of [{ axis: "y" }, { speed: 11 }, { direction: 5 }]) {
        assert.deepEqual(Object.keys(handle(page("hold", 0, { ...hold, ...wrong }))), ["page", "problem"]);
      }
    });

    it("start only the program that the page showed, once and in time", () => {
      const handle = program.create(env);
      const check = handle({ isProgram: true, payload: "G0 X1" }).path;
      const { version } = check;
      assert.deepEqual(handle(page("run", 0, { version })), {});
      handle({ ...check, m114: { outcome: "done", outline: [], fault: null } });
      assert.equal(handle(page("run", 1001, { version })).start, undefined);
      assert.equal(handle(page("run", 0, { version: version - 1 })).start, undefined);
      assert.equal(handle(page("run", 0, { version })).start.payload, "G0 X1");
      assert.deepEqual(handle(page("run", 0, { version })), {});
      assert.match(handle({ isProgram: true, payload: "G0 X2" }).problem.error.message, /is running/);

      handle({ topic: "code", payload: { line: 7, m: 0, waiting: true } });
      assert.equal(handle(page("resume", 1001, { version, line: 7 })).path, undefined);
      assert.equal(handle(page("resume", 0, { version, line: 6 })).path, undefined);
      assert.equal(handle(page("resume", 0, { version, line: 7 })).path.action, "resume");
      assert.equal(handle(page("pause", 9999)).path.action, "pause");
    });

    it("open no file that misses a piece, or is too large", () => {
      const handle = program.create(env);
      const piece = (offset, size, isLast) =>
        handle(page("upload", 0, { id: "a", offset, bytes: Buffer.alloc(size), isLast }));
      piece(0, 4, false);
      assert.match(piece(8, 4, true).problem.error.message, /interrupted/);
      assert.equal(piece(4, 4, true).path.payload.length, 8);
      assert.match(piece(0, 32 * 2 ** 20 + 1, false).problem.error.message, /larger than 32 MB/);
    });

    it("list an alarm once, count those without room, and clear only what was seen", () => {
      const handle = alarms.create(env);
      const listed = (msg) => handle(msg).page.payload.list;
      listed({ payload: { event: "fault", message: "x: alarm" } });
      assert.equal(listed({ error: { message: "MotionError: x: alarm" } }).alarms.length, 1);
      clock.tick(2001);
      const [seen] = listed({ payload: "x: alarm" }).alarms;
      listed({ payload: "new" });
      assert.deepEqual(
        listed(page("clear", 0, { upTo: seen.number })).alarms.map(({ text }) => text),
        ["new"],
      );
      for (let count = 0; count < 102; count++) listed({ payload: `alarm ${count}` });
      const { alarms: kept, dropped } = listed(page("list"));
      assert.deepEqual([kept.length, dropped], [100, 3]);
    });
  });

  describe("of remote control", () => {
    const move = (id, time, more = {}) => ({
      payload: JSON.stringify({ id, time, action: "move", ...more }),
    });
    const verdict = (sent) => (sent.move ? "moves" : sent.outcome?.payload.code);
    function started() {
      const handle = remote.create();
      clock.tick(100_000);
      return handle;
    }

    it("take a command from a second ahead until its time to live is over", () => {
      const handle = started();
      const ages = [-1001, -1000, 5000, 5001];
      assert.deepEqual(
        ages.map((age) => verdict(handle(move(`at ${age}`, Date.now() - age)))),
        ["CLOCK_AHEAD", "moves", "moves", "EXPIRED"],
      );
      for (const wrong of [
        { time: null },
        { time: "1" },
        { ttl: 60_001 },
        { id: 7 },
        { action: "constructor" },
      ]) {
        assert.equal(verdict(handle(move(JSON.stringify(wrong), Date.now(), wrong))), "INVALID_INPUT");
      }
    });

    it("take no reset or move that was sent before a stop, wherever the stop came from", () => {
      for (const stop of [{ payload: "stop" }, { payload: { state: "aborted" } }]) {
        const handle = started();
        handle(stop);
        assert.equal(verdict(handle(move("a", Date.now() - 1, { action: "reset" }))), "BEFORE_STOP");
        assert.ok(handle(move("b", Date.now(), { action: "reset" })).reset);
        handle({ payload: { state: "idle" } });
        assert.equal(verdict(handle(move("c", Date.now() - 1))), "BEFORE_STOP");
        assert.equal(verdict(handle(move("d", Date.now()))), "moves");
      }
    });

    it("run nothing twice over a restart in the same instant, even from a clock that is ahead", () => {
      const handle = started();
      const command = move("a", Date.now() + 1000, { ttl: 60_000 });
      assert.equal(verdict(handle(command)), "moves");
      assert.deepEqual(handle(command), {});
      assert.equal(verdict(remote.create()(command)), "BEFORE_START");
    });

    it("refuse when their memory is full, but for a stop, and forget only what has expired", () => {
      const handle = started();
      const time = Date.now();
      for (let id = 0; id < 50_000; id++) handle(move(String(id), time));
      assert.equal(verdict(handle(move("more", time))), "QUEUE_FULL");
      assert.ok(handle({ payload: '{ "action": " STOP ", "mode": 5 }' }).stop);
      clock.tick(600_000);
      assert.equal(verdict(handle(move("0", time))), "EXPIRED");
      assert.equal(verdict(handle(move("more", Date.now()))), "moves");
    });
  });
});
