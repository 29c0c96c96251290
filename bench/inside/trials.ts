// The part of each row that runs inside Node-RED. Times are in ms.
import { fork } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { circleSegments } from "../programs";

export interface Message {
  [property: string]: unknown;
  error?: { message: string };
  m114?: { outcome: string; fault?: { message: string } | null };
}

export interface Flow {
  /** Gives a node a message, and resolves when that has come to the probe. Rejects where Catch brought it. */
  call(id: string, msg?: Message): Promise<Message>;
  /** Puts a value in the global context. */
  share(name: string, value: unknown): void;
}

/** On the stand-in's clock. */
function now(): number {
  return Number(process.hrtime.bigint()) / 1e6;
}

async function timed(action: () => Promise<unknown>): Promise<number> {
  const began = now();
  await action();
  return now() - began;
}

async function repeated<Result>(count: number, action: () => Promise<Result>): Promise<Result[]> {
  const results: Result[] = [];
  while (results.length < count) results.push(await action());
  return results;
}

async function withEcho<Result>(
  bare: string,
  use: (echo: () => Promise<number>) => Promise<Result>,
): Promise<Result> {
  const child = fork(bare, { execArgv: [] });
  const echo = (): Promise<unknown> =>
    new Promise((resolve) => child.once("message", resolve).send({ id: 1 }));
  await once(child, "spawn");
  await repeated(5000, echo);
  return use(() => timed(echo)).finally(() => child.disconnect());
}

/** Of 3 to 6 ms, so that the moves end anywhere between two scans. */
const shortDistance = (): number => 0.3 + 0.3 * Math.random();

export const TRIALS = {
  async call(flow: Flow, { id, msg }: { id: string; msg?: Message }): Promise<void> {
    await flow.call(id, msg);
  },

  /** For the Function nodes. */
  shareKoffi(flow: Flow, { path }: { path: string }): void {
    flow.share("koffi", module.require(path));
  },

  /** From now on, Node-RED is blocked for 200 ms in every 250. */
  block(): void {
    const block = (): void => {
      for (const end = now() + 200; now() < end;);
      setTimeout(block, 50);
    };
    setTimeout(block, 50);
  },

  /** The two take turns, so that both meet the same machine. */
  status: (flow: Flow, { bare }: { bare: string }) =>
    withEcho(bare, async (echo) => {
      const read = (): Promise<number> => timed(() => flow.call("status"));
      await repeated(5000, read);
      const rounds = await repeated(100, async () => ({
        reads: await repeated(100, read),
        echoes: await repeated(100, echo),
      }));
      return { reads: rounds.flatMap(({ reads }) => reads), echoes: rounds.flatMap(({ echoes }) => echoes) };
    }),

  /** A stop comes out of the blue, so the echo beside it also follows a pause. */
  stop: (flow: Flow, { bare, count, queued }: { bare: string; count: number; queued: number }) =>
    withEcho(bare, (echo) =>
      repeated(count, async () => {
        const moves = Array.from({ length: queued + 1 }, () => flow.call("move", { distance: 1000 }));
        const status = (await flow.call("status")).payload as Record<string, { queued: number }>;
        if (status.x?.queued !== queued) throw new Error(`${status.x?.queued} commands were queued.`);
        await sleep(10);
        const echoed = await echo();
        await sleep(10);
        const sentAt = now();
        await flow.call("stop");
        await Promise.all(moves);
        return { sentAt, echoed };
      }),
    ),

  async wiredMoves(flow: Flow, { id, count }: { id: string; count: number }): Promise<void> {
    await repeated(count, () => flow.call(id, { distance: shortDistance() }));
  },

  async queuedMoves(flow: Flow, { count }: { count: number }): Promise<void> {
    await Promise.all(Array.from({ length: count }, () => flow.call("move", { distance: shortDistance() })));
  },

  /** Gives false where the card's queue ran empty. The axes are then ready for the next path. */
  async path(flow: Flow, { count, segmentMs }: { count: number; segmentMs: number }): Promise<boolean> {
    try {
      await flow.call("path", { payload: circleSegments(count, segmentMs) });
      return true;
    } catch (error) {
      if (!(error as Error).message.includes("ran empty")) throw error;
      await flow.call("reset");
      return false;
    }
  },

  async arm(flow: Flow, { count }: { count: number }): Promise<void> {
    await flow.call("arm", { payload: Array.from({ length: count }, (_, at) => (at + 1) / 100) });
  },

  async check(flow: Flow, { file }: { file: string }): Promise<number> {
    const payload = readFileSync(file, "utf8");
    return timed(async () => {
      const { m114 } = await flow.call("check", { payload });
      if (m114?.fault !== null) throw new Error(`The check found a fault: ${m114?.fault?.message}`);
    });
  },
};
