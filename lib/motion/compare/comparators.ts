// The runs of a card's comparators: each is armed, scanned, and ends exactly once.
import { MotionError } from "../../contract/errors";
import type { Sender } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import type { CancelReason, CompareNotice, CompareReport } from "../../contract/requests/compare";
import type { Axis } from "../axis/axis";
import type { Card, Feature } from "../core/card";
import type { Caller } from "../core/job";
import { disarmAllComparators } from "./disarm-all";
import type { CompareRun } from "./run";

/** A channel selects that output. An axis alone selects all comparators on that axis. Neither selects everything. */
export interface CompareSelection {
  axis?: Axis;
  channel?: number;
}

interface ArmedRun {
  readonly caller: Caller<CompareNotice>;
  readonly resolve: (report: CompareReport) => void;
  readonly reject: (error: MotionError) => void;
  readonly timesZeroed: number;
  missedReported: number;
}

function isSelected(run: CompareRun, { axis, channel }: CompareSelection): boolean {
  return channel === undefined ? axis === undefined || axis === run.axis : channel === run.report.channel;
}

function missedError({ axis, report }: CompareRun): MotionError {
  const { missed, total, channel = 0, missedPositions } = report;
  const [first] = missedPositions;
  const text =
    first === undefined
      ? phrase("compare.pulsesMissing", { channel, missed, total })
      : phrase("compare.loadedTooLate", { missed, total, first: axis.scale.text(first) });
  return new MotionError("POSITION_MISSED", text, structuredClone(report)).about(axis.name);
}

export class Comparators implements Feature {
  private readonly armed = new Map<CompareRun, ArmedRun>();
  /** Each comparator's latest run, the newest last. */
  private readonly latest = new Map<string, CompareRun>();
  /** The last cancel of each selection. It also applies to earlier messages that arrive after it. */
  private readonly cancels = new Map<string, CompareSelection & Pick<Sender, "ticket">>();

  constructor(private readonly card: Card) {
    card.safeOutputs.set("comparators", () => this.runs.forEach((run) => this.end(run, "made-safe")));
  }

  open(): void {
    disarmAllComparators(this.card);
  }

  cycleEnded(id: string): void {
    for (const [run, { caller }] of this.armed) if (caller.cycle === id) this.end(run, "cycle-ended");
  }

  get watching(): boolean {
    return this.armed.size > 0;
  }

  /** The armed runs. */
  get runs(): CompareRun[] {
    return [...this.armed.keys()];
  }

  /** Resolves when the run has ended. */
  start(run: CompareRun, caller: Caller<CompareNotice>): Promise<CompareReport> {
    if (
      [...this.cancels.values()].some((cancel) => cancel.ticket > caller.ticket && isSelected(run, cancel))
    ) {
      return Promise.resolve({ ...run.report, state: "cancelled", reason: "cancel" });
    }
    const previous = this.latest.get(run.comparatorId);
    if (previous) this.end(previous, "replaced");
    this.latest.delete(run.comparatorId);
    this.latest.set(run.comparatorId, run);
    const others = this.runs;
    return new Promise((resolve, reject) => {
      this.armed.set(run, {
        caller,
        resolve,
        reject,
        timesZeroed: run.axis.counters.timesZeroed,
        missedReported: 0,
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

  /** Armed runs first, then ended ones. Within each group, the newest comes first. */
  reports(selection: CompareSelection): CompareReport[] {
    const runs = [...this.latest.values()].filter((run) => isSelected(run, selection)).reverse();
    runs.sort((one, other) => Number(this.armed.has(other)) - Number(this.armed.has(one)));
    return runs.map(({ report }) => structuredClone(report));
  }

  /** Tries to turn off every selected comparator, then throws if one failed. */
  cancelSelected(selection: CompareSelection, { ticket }: Sender): void {
    const key = `${selection.axis?.name} ${selection.channel}`;
    this.cancels.set(key, {
      ...selection,
      ticket: Math.max(ticket, this.cancels.get(key)?.ticket ?? ticket),
    });
    const selected = this.runs.filter((run) => isSelected(run, selection));
    const failure = selected.map((run) => this.end(run, "cancel")).find((error) => error !== undefined);
    if (failure) throw failure;
  }

  scan(): void {
    for (const [run, armed] of this.armed) {
      const { axis } = run;
      try {
        if (axis.activity === "homing" || axis.counters.timesZeroed !== armed.timesZeroed) {
          throw axis.error("POSITION_MISSED", phrase("compare.zeroMoved", { action: run.report.action }));
        }
        if (run.scan()) this.end(run);
        else if (armed.missedReported === 0) this.reportMissed(run, armed);
      } catch (error) {
        this.end(run, "error", error);
      }
    }
  }

  /** The first miss is reported at once, and any later ones at the end. */
  private reportMissed(run: CompareRun, armed: ArmedRun): void {
    if (run.report.missed === armed.missedReported) return;
    armed.missedReported = run.report.missed;
    armed.caller.notify({ topic: "missed", error: missedError(run).data });
  }

  /** Returns the error that the run ended with, if any. */
  private end(run: CompareRun, reason?: CancelReason, thrown?: unknown): MotionError | undefined {
    const armed = this.armed.get(run);
    if (!armed) return undefined;
    this.armed.delete(run);
    Object.assign(run.report, reason ? { state: "cancelled", reason } : { state: "finished" });
    try {
      run.disarm();
    } catch (error) {
      thrown ??= error;
    }
    this.reportMissed(run, armed);
    const error = thrown === undefined ? undefined : MotionError.from(thrown, run.axis.name);
    if (error) armed.reject(error);
    else armed.resolve(run.report);
    return error;
  }
}
