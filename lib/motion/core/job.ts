// What a command hands to the scheduler, and what it gets back.
import type { AbortReason, Sender, WhenBusy } from "../../contract/outcome";
import type { Activity } from "../../contract/status";
import type { Axis } from "../axis/axis";
import type { Steps } from "./steps";

/** The way back to the sender, for an operation that has more to say than its result. */
export interface Caller<Notice = never> extends Sender {
  notify(notice: Notice): void;
  /** Notices that Node-RED has not taken yet. Whoever notifies keeps this bounded. */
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
  /** It has these to itself while it runs. */
  readonly axes: readonly Axis[];
  /** The axes' state while it runs. A job without one moves nothing, so only an emergency stop ends it. */
  readonly activity?: Activity;
  readonly whenBusy?: WhenBusy;
  /** It waits until these have done all that they had been given when it arrived. */
  readonly after?: readonly Axis[];
  /** It makes the machine safer, so nothing takes it out of the queue. */
  readonly isSafetyStep?: boolean;
  /** Throws a refusal. Asked before it starts, and before it replaces anything. */
  check?(): void;
  /** A Fault that it throws, or any error once it has launched a motion, stops its axes in error-stop. */
  run(control: JobControl): Steps;
  /** Whether it can carry on from the job that it replaces, without a stop between them. */
  takeOverFrom?(previous: Job): boolean;
  /** Slows down for a ramped stop, where the card's own ramp will not do. The card's stop follows it. */
  brake?(): Steps;
  /** Whether the card's own ramp cannot bring it to rest just now, so that any stop loses pulses. */
  readonly stopsAbruptly?: boolean;
  /** Takes a new speed, in units a second, while it runs. */
  changeSpeed?(speed: number): void;
  /** Runs once its axes are at rest, however it ended, unless another job took over. */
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
