// A function has behaviour if a story that passes with it fails once it is replaced by an empty one.
import assert from "node:assert/strict";
import type { Backend, UntypedCall } from "../../lib/driver/library";
import { PROTOTYPES, type Prototype } from "../support/native/prototypes";
import { openBench, type Story } from "./bench";
import { STORIES } from "./stories";

/** What a function gives that does nothing but report success. */
function emptyAnswer({ name, outputs, returns }: Prototype) {
  if (name === "int_wait") return Promise.resolve();
  const zeros = outputs.map(({ name, length }) => [name, length ? Array(length).fill(0) : 0]);
  if (zeros.length > 1) return Object.fromEntries(zeros);
  return returns === "value" ? 0 : zeros[0]?.[1];
}

async function passes(story: Story, wrap: (backend: Backend) => Backend) {
  try {
    await story((options) => openBench(options, wrap));
    return true;
  } catch {
    return false;
  }
}

/** Runs a story, and notes what each function threw on each of its calls. */
async function rehearse(story: Story) {
  const thrown = new Map<string, unknown[]>();
  const passed = await passes(story, (backend) => (name) => {
    const [call, errors] = [backend(name) as UntypedCall, []];
    thrown.set(name, errors);
    const noting = (...inputs) => {
      errors.push(undefined);
      try {
        return call(...inputs);
      } catch (error) {
        throw (errors[errors.length - 1] = error);
      }
    };
    return (call && noting) as never;
  });
  return { story, passed, thrown };
}

/** The empty function still refuses what the real one refused, since checking arguments is no behaviour. */
function emptied(prototype: Prototype, errors: unknown[]) {
  let calls = 0;
  const empty = () => {
    const error = errors[calls++];
    if (error) throw error;
    return emptyAnswer(prototype);
  };
  return (backend: Backend) => (name) => (name === prototype.name ? empty : backend(name)) as never;
}

describe("simulator: the library's functions", () => {
  it("gives each one an effect or an answer that some story depends on", async () => {
    const runs = [];
    for (const story of Object.values(STORIES).flatMap(Object.values)) runs.push(await rehearse(story));

    const idle = [];
    for (const prototype of PROTOTYPES) {
      let missed = false;
      for (const { story, passed, thrown } of runs) {
        const errors = thrown.get(prototype.name);
        if (passed && errors) missed ||= !(await passes(story, emptied(prototype, errors)));
      }
      if (!missed) idle.push(prototype.symbol);
    }
    // The library refuses this one, whatever it is given.
    assert.deepEqual(idle, ["_m114_set_continuous_move"]);
  }).timeout(180_000);
});
