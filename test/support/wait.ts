import { setTimeout as sleep } from "node:timers/promises";

const PATIENCE_MS = 25_000;

/** Gives the condition's first truthy value. `describe` adds to the error when none comes. */
export async function eventually<Value>(condition: () => Value | Promise<Value>, describe = () => "") {
  const deadline = performance.now() + PATIENCE_MS;
  for (;;) {
    const value = await condition();
    if (value) return value;
    if (performance.now() > deadline) throw new Error(`This never came true: ${condition}\n${describe()}`);
    await sleep(2);
  }
}
