// Every command passes this gate, which applies the machine's state and the command's cycle to it.
import { MotionError } from "../../contract/errors";
import type { AbortReason, Outcome } from "../../contract/outcome";
import type { Axis } from "../axis/axis";
import type { Caller } from "../core/job";
import { outcomeOf } from "../core/task";
import type { MotionCard } from "../features";
import type { Cycle } from "../machine/cycle";

/**
 * | kind       | without a cycle's id                  | with an ended cycle's id | in a hold of its cycle |
 * | ---------- | ------------------------------------- | ------------------------ | ---------------------- |
 * | `free`     | runs                                  | runs                     | runs                   |
 * | `off`      | runs                                  | runs                     | waits                  |
 * | `setting`  | runs                                  | aborted                  | waits                  |
 * | `on`       | refused while the machine is stopped  | aborted                  | waits                  |
 * | `position` | refused in a cycle                    | aborted                  | waits                  |
 * | `motion`   | refused while stopped, and in a cycle | aborted                  | waits                  |
 */
export type CommandKind = "free" | "off" | "setting" | "on" | "position" | "motion";

type Operation<Request, Result, Notice> = (
  card: MotionCard,
  request: Request,
  caller: Caller<Notice>,
) => Result | Promise<Result>;

function axesOf(card: MotionCard, request: object): Axis[] {
  const keys = [(request as { axis?: string | string[] }).axis ?? []].flat();
  return card.selectInMachine(keys.filter((key) => card.knows(key)));
}

export function gated<Request extends object, Result extends object, Notice = never>(
  kindOf: CommandKind | ((request: Request, card: MotionCard) => CommandKind),
  operation: Operation<Request, Result, Notice>,
): Operation<Request, Result | Outcome, Notice> {
  return (card, request, caller) => {
    const { machine } = card;
    const kind = typeof kindOf === "string" ? kindOf : kindOf(request, card);
    if (kind === "free") return operation(card, request, caller);
    if (machine.cycle && machine.isInCycle(caller) && !machine.cycle.finishing)
      return new CycleCommand(card, machine.cycle, request, caller, operation).result;
    if (kind === "off") return operation(card, request, caller);
    const starts = kind === "on" || kind === "motion";
    if (caller.cycle !== undefined || (starts && machine.stoppedSince(caller)))
      return outcomeOf("stopped", axesOf(card, request));
    try {
      if (starts) machine.requireNotStopped();
      if (kind === "motion" || kind === "position") machine.requireNoCycle();
      return operation(card, request, caller);
    } catch (error) {
      const refused = kind === "motion" ? axesOf(card, request) : [];
      for (const axis of refused) card.cardOf(axis).scheduler.refusals.add([axis], caller.ticket);
      throw error;
    }
  };
}

/**
 * A command of the running cycle. It neither starts nor ends in a hold. If it is refused, the machine holds, and
 * the command is tried again at the resume. Once the command has a place in a queue, the scheduler does the same.
 */
class CycleCommand<Request extends object, Result extends object, Notice> {
  readonly result: Promise<Result | Outcome>;
  private readonly order: number;
  private resolve!: (result: Result | Outcome) => void;
  private reject!: (error: MotionError) => void;
  /** The flow has gone on from a notice such as "armed", and must not get that notice twice. */
  private hasNotified = false;

  constructor(
    private readonly card: MotionCard,
    private readonly cycle: Cycle,
    private request: Request,
    private readonly caller: Caller<Notice>,
    private readonly operation: Operation<Request, Result, Notice>,
  ) {
    this.result = new Promise((resolve, reject) => ([this.resolve, this.reject] = [resolve, reject]));
    this.order = cycle.takeOrder();
    this.whenNotHeld(() => this.begin());
  }

  private begin(): void {
    const { card, caller } = this;
    const watchedCaller: Caller<Notice> = {
      owner: caller.owner,
      ticket: caller.ticket,
      cycle: caller.cycle,
      get backlog() {
        return caller.backlog;
      },
      onCancel: (cancel) => caller.onCancel(cancel),
      notify: (notice) => {
        this.hasNotified = true;
        caller.notify(notice);
      },
    };
    try {
      // The `catch` below holds the machine at once, before a later command can start.
      Promise.resolve(this.operation(card, this.request, watchedCaller)).then(
        (result) => this.succeed(result),
        (error: unknown) => this.fail(MotionError.from(error)),
      );
    } catch (error) {
      this.fail(MotionError.from(error));
    }
  }

  private succeed(result: Result): void {
    const isDone = (result as Partial<Outcome>).outcome === "done";
    this.cycle.whenNotHeld(this.order, () => {
      const reason = isDone ? this.abortReason : undefined;
      this.resolve(reason ? { ...result, outcome: "aborted", reason } : result);
    });
  }

  private fail(error: MotionError): void {
    const { cycle, request } = this;
    if (cycle.end) return this.reject(error);
    // A wait that has timed out is an answer, and the flow decides what it means.
    if (error.code === "TIMEOUT") return this.whenNotHeld(() => this.reject(error));
    this.card.machine.fail(error);
    if (cycle.end) return this.reject(error);
    if (this.hasNotified) return this.whenNotHeld(() => this.reject(error));
    // The command that made the axis busy is held too, so a second refusal would be certain.
    if ("whenBusy" in request && request.whenBusy === "refuse")
      this.request = { ...request, whenBusy: "queue" };
    this.whenNotHeld(() => this.begin());
  }

  private get abortReason(): AbortReason | undefined {
    return this.cycle.end === "finished" ? undefined : this.cycle.end;
  }

  private whenNotHeld(go: () => void): void {
    this.cycle.whenNotHeld(this.order, () => (this.abortReason ? this.abort(this.abortReason) : go()));
  }

  private abort(reason: AbortReason): void {
    try {
      this.resolve(outcomeOf(reason, axesOf(this.card, this.request)));
    } catch (error) {
      this.reject(MotionError.from(error));
    }
  }
}
