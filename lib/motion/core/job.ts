// The interfaces between a command and the scheduler.
import type { AbortReason, Sender, WhenBusy } from "../../contract/outcome";
import type { Phrase } from "../../contract/phrase";
import type { Activity } from "../../contract/status";
import type { Axis } from "../axis/axis";
import type { Route } from "../axis/route";
import type { Steps } from "./steps";

/** The sender of an operation that sends notices before its result. */
export interface Caller<Notice = never> extends Sender {
  notify(notice: Notice): void;
  /** The number of notices that Node-RED has not taken yet. The code that notifies must keep this bounded. */
  readonly backlog: number;
  /** Runs when the sender goes away, or the card closes, before the operation has ended. */
  onCancel(cancel: () => void): void;
}

/** What a running job can ask of the scheduler. */
export interface JobControl {
  /** Reports done now, while the job runs on and keeps its axes. */
  reportDone(): void;
  /** Ramps down and ends as aborted. The job takes no further step. */
  abort(reason: AbortReason): void;
}

export interface Job {
  /** No other job uses these axes while this one runs. */
  readonly axes: readonly Axis[];
  /** The axes' state while the job runs. A job without one moves nothing, so only an emergency stop ends it. */
  readonly activity?: Activity;
  readonly whenBusy?: WhenBusy;
  /** The job waits until these axes have finished the commands that they had when it arrived. */
  readonly after?: readonly Axis[];
  /** The job makes the machine safer, so nothing removes it from the queue. */
  readonly isSafetyStep?: boolean;
  /** Set for a job that cannot run again after a hold. With a cause, the hold aborts the whole cycle. */
  endsAtHold?: true | Phrase;
  /** The job is at rest, and goes on only when the flow tells it to. */
  readonly waitsForFlow?: boolean;
  /** Throws to refuse the job. Called before the job starts, and before it replaces another. */
  check?(): void;
  /**
   * Where the job is about to move its axes, for the interlocks. It is asked after `check`, at each start of a
   * motion, and in each scan. Without it, each axis counts as about to start in either direction.
   */
  route?(): Route;
  /**
   * A thrown Fault puts the axes in error-stop. So does any other error, once the job has started a motion. After
   * a hold, `check` and `run` are called again, and the job goes on from where its axes stand.
   */
  run(control: JobControl): Steps;
  /** Continues the motion of the job that this one replaces, without a stop. Returns false if it cannot. */
  takeOverFrom?(previous: Job): boolean;
  /** Slows down for a ramped stop, where the card's own ramp is not usable. The card's stop follows. */
  brake?(): Steps;
  /** A stop, a fault or a hold has just ended `run`. The axes may still move. Must not throw. */
  interrupted?(): void;
  /** From now on, `brake` must be as hard as the axes' `stopDecel`. */
  useStopDecel?(): void;
  /** Whether the card's own ramp cannot stop the axes just now, so that any stop loses pulses. */
  readonly stopsAbruptly?: boolean;
  /** `speed` is in units a second. */
  changeSpeed?(speed: number): void;
  /** Runs once the axes are at rest, at a hold and however the job ended, unless another job took over. */
  cleanUp?(): void;
}

/** The steps of a job that needs no waiting. */
export function* atOnce(action: () => void): Steps {
  yield* [];
  action();
}

/** The result of an operation that goes on until its sender leaves. */
export function untilCancelled(caller: Pick<Caller, "onCancel">, cleanUp: () => void): Promise<void> {
  return new Promise((resolve) =>
    caller.onCancel(() => {
      cleanUp();
      resolve();
    }),
  );
}
