// The runs of a card's comparators: each is armed, scanned, and ends exactly once.
import { MotionError } from "../../contract/errors";
import type { Sender } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import type { CancelReason, CompareNotice, Report } from "../../contract/requests/compare";
import type { Axis } from "../axis/axis";
import { Card, type Feature } from "../core/card";
import type { Caller } from "../core/job";
import { disarmLeftovers } from "./leftovers";
import type { Run } from "./run";

/** With a channel, that output alone. With only an axis, all that watches it. With neither, everything. */
export interface Choice {
  axis?: Axis;
  channel?: number;
}

interface Armed {
  readonly caller: Caller<CompareNotice>;
  readonly resolve: (report: Report) => void;
  readonly reject: (error: MotionError) => void;
  readonly zeroings: number;
  missedTold: number;
}

function isChosen(run: Run, { axis, channel }: Choice): boolean {
  return channel === undefined ? axis === undefined || axis === run.axis : channel === run.report.channel;
}

function missedError({ axis, report }: Run): MotionError {
  const { missed, total, channel = 0, missedPositions } = report;
  const [first] = missedPositions;
  const text =
    first === undefined
      ? phrase("compare.pulsesMissing", { channel, missed, total })
      : phrase("compare.loadedTooLate", { missed, total, first: axis.scale.text(first) });
  return new MotionError("POSITION_MISSED", text, structuredClone(report)).about(axis.name);
}

export class Comparators implements Feature {
  private readonly armed = new Map<Run, Armed>();
  /** Each comparator's latest run, the newest last. */
  private readonly latest = new Map<string, Run>();
  /** The last cancel of each choice, which also holds for messages that it overtook. */
  private readonly cancels = new Map<string, Choice & Pick<Sender, "ticket">>();

  constructor(private readonly card: Card) {
    card.safeOutputs.set("comparators", () => this.runs.forEach((run) => this.end(run, "made-safe")));
  }

  open(): void {
    disarmLeftovers(this.card);
  }

  get watching(): boolean {
    return this.armed.size > 0;
  }

  /** The armed ones. */
  get runs(): Run[] {
    return [...this.armed.keys()];
  }

  /** Resolves when the run has ended. */
  start(run: Run, caller: Caller<CompareNotice>): Promise<Report> {
    if ([...this.cancels.values()].some((cancel) => cancel.ticket > caller.ticket && isChosen(run, cancel))) {
      return Promise.resolve({ ...run.report, state: "cancelled", reason: "cancel" });
    }
    const previous = this.latest.get(run.slot);
    if (previous) this.end(previous, "replaced");
    this.latest.delete(run.slot);
    this.latest.set(run.slot, run);
    const others = this.runs;
    return new Promise((resolve, reject) => {
      this.armed.set(run, {
        caller,
        resolve,
        reject,
        zeroings: run.axis.counters.timesZeroed,
        missedTold: 0,
      });
      try {
        run.arm(others);
      } catch (error) {
        return void this.end(run, "error", error);
      }
      caller.notify({ topic: "armed", report: structuredClone(run.report) });
      caller.onCancel(() => this.end(run, "deploy"));
    });
  }

  /** The armed ones first, and the newest first among each. */
  reports(choice: Choice): Report[] {
    const runs = [...this.latest.values()].filter((run) => isChosen(run, choice)).reverse();
    runs.sort((one, other) => Number(this.armed.has(other)) - Number(this.armed.has(one)));
    return runs.map(({ report }) => structuredClone(report));
  }

  /** Throws if a comparator could not be turned off, once all were tried. */
  cancelChosen(choice: Choice, { ticket }: Sender): void {
    const key = `${choice.axis?.name} ${choice.channel}`;
    this.cancels.set(key, { ...choice, ticket: Math.max(ticket, this.cancels.get(key)?.ticket ?? ticket) });
    const chosen = this.runs.filter((run) => isChosen(run, choice));
    const failure = chosen.map((run) => this.end(run, "cancel")).find((error) => error !== undefined);
    if (failure) throw failure;
  }

  scan(): void {
    for (const [run, armed] of this.armed) {
      const { axis } = run;
      try {
        if (axis.activity === "homing" || axis.counters.timesZeroed !== armed.zeroings) {
          throw axis.error("POSITION_MISSED", phrase("compare.zeroMoved", { action: run.report.action }));
        }
        if (run.scan()) this.end(run);
        else if (armed.missedTold === 0) this.tellMissed(run, armed);
      } catch (error) {
        this.end(run, "error", error);
      }
    }
  }

  /** A flow hears of the first miss at once, and of any later ones at the end. */
  private tellMissed(run: Run, armed: Armed): void {
    if (run.report.missed === armed.missedTold) return;
    armed.missedTold = run.report.missed;
    armed.caller.notify({ topic: "missed", error: missedError(run).data });
  }

  /** Gives the error that the run ended with, if any. */
  private end(run: Run, reason?: CancelReason, thrown?: unknown): MotionError | undefined {
    const armed = this.armed.get(run);
    if (!armed) return undefined;
    this.armed.delete(run);
    Object.assign(run.report, reason ? { state: "cancelled", reason } : { state: "finished" });
    try {
      run.disarm();
    } catch (error) {
      thrown ??= error;
    }
    this.tellMissed(run, armed);
    const error = thrown === undefined ? undefined : MotionError.from(thrown, run.axis.name);
    if (error) armed.reject(error);
    else armed.resolve(run.report);
    return error;
  }
}
