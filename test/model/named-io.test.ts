// Random stories of cylinders, doors, lost slaves and an operator, with the rules that must hold in each millisecond.
import assert from "node:assert/strict";
import fc from "fast-check";
import { ioBench } from "../io/bench";
import { tracked } from "../machine/bench";

const SEED = Number(process.env.MODEL_SEED ?? 1);
const RUNS = Number(process.env.MODEL_RUNS ?? 25);

const INTERLOCKS = [
  { guards: "x, valve", needs: "door" },
  { guards: "y", needs: "pusherBack" },
];
const SETTABLE = ["clamp", "pusher", "stopper", "valve"];

const step = fc.record({
  kind: fc.constantFrom(
    "machine",
    "machine",
    "machine",
    "set",
    "set",
    "stroke",
    "move",
    "move",
    "door",
    "slave",
    "deploy",
  ),
  action: fc.constantFrom("start", "start", "hold", "resume", "resume", "reset", "reset", "stop", "finish"),
  output: fc.constantFrom(...SETTABLE),
  axis: fc.constantFrom("x", "y"),
  on: fc.boolean(),
  inCycle: fc.boolean(),
  pause: fc.constantFrom(0, 0, 1, 3, 40, 220),
});

describe("random stories of named I/O", () => {
  it("keep every rule, and end every command", async function () {
    this.timeout(600_000);
    const states = new Set();
    await fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 30, maxLength: 40 }), async (steps) => {
        const m = await ioBench({ interlocks: INTERLOCKS });
        const commands = [];
        let [cycle, doorOpenFor, isDoorShut, isRingSound, hasAskedForClamp] = [
          undefined,
          0,
          true,
          true,
          false,
        ];
        const check = () => {
          const on = m.on();
          states.add(m.state());
          doorOpenFor = isDoorShut && isRingSound ? 0 : doorOpenFor + 1;
          if (doorOpenFor > 2) {
            assert.ok(["standstill", "stopping"].includes(m.status().state), "x runs with the door open");
            assert.ok(!on.includes("valve"), "the valve is on with the door open");
          }
          if (m.state() === "stopped")
            assert.deepEqual(
              on.filter((name) => name !== "clamp"),
              [],
            );
          if (!hasAskedForClamp) assert.equal(on.includes("clamp"), true, "the clamp has opened by itself");
        };
        await m.set("clamp", true);
        for (const { kind, action, output, axis, on, inCycle, pause } of steps) {
          const sender = { cycle: inCycle ? cycle : undefined };
          if (kind === "machine") commands.push(m.give(action));
          if (kind === "set") commands.push(m.io({ output, value: on }, sender));
          if (kind === "set" && output === "clamp") hasAskedForClamp = true;
          const stroke = {
            output: "pusher",
            value: on,
            until: on ? "pusherOut" : "pusherBack",
            timeout: 210,
            alarm: "E1",
          };
          if (kind === "stroke") commands.push(m.io(stroke, sender));
          if (kind === "move")
            commands.push(tracked(m.start("move", { axis, position: on ? 20 : 0 }, sender)));
          if (kind === "door") m.pin("door", (isDoorShut = on));
          if (kind === "slave") m.sim.trip(1, "slave-offline", !(isRingSound = on || inCycle));
          if (kind === "deploy" && on) {
            m.card.machine.abortForDeploy();
            m.deploy();
          }
          const end = m.clock.now() + pause;
          await m.until(() => m.clock.now() >= end, check);
          cycle = m.card.machine.cycle?.id ?? cycle;
        }
        await m.press("stop");
        await m.pass(5);
        check();
        assert.deepEqual(
          commands.filter(({ ending }) => !ending),
          [],
        );
        assert.deepEqual([m.card.isOpen, m.sim.abruptStops], [true, 0]);
      }),
      { seed: SEED, numRuns: RUNS },
    );
    assert.equal(states.size, 5);
  });
});
