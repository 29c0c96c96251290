// The one gate for a machine's interlocks. Each check returns the error for the first one that is broken.
import type { CardSettings } from "../../contract/card-fields";
import { conditionText, type Condition } from "../../contract/condition";
import { MotionError } from "../../contract/errors";
import { MachineNames, nameKey } from "../../contract/machine-names";
import { about, phrase, type Phrase } from "../../contract/phrase";
import { undecidedLeg, fromReference } from "../axis/route";
import type { Job } from "../core/job";
import type { Conditions } from "./conditions";
import { Interlock } from "./interlock";

export class InterlockError extends MotionError {
  /** `stands` tells whether the cause is still there. */
  constructor(
    text: Phrase,
    readonly stands: () => boolean,
  ) {
    super("INTERLOCK", text);
  }
}

export interface Check {
  /** The command has no cycle's id. */
  readonly isManual: boolean;
  /** Terms on these names, by `nameKey`, count as met. */
  readonly assumed?: ReadonlySet<string>;
}

function appliesTo({ settings: { mode } }: Interlock, { isManual }: Check, isHoming = false): boolean {
  return mode === "always" || (mode === "manual" ? isManual : isHoming);
}

/** An interlock with a wrong name may be meant for anything, so it then blocks everything. */
function problemOf(cards: readonly CardSettings[], names: MachineNames): Phrase | undefined {
  for (const { name, interlocks, unreadCard } of cards) {
    if (unreadCard !== undefined) return phrase("interlock.cardUnread", { card: unreadCard });
    for (const [index, interlock] of interlocks.entries()) {
      const problem = names.interlockProblem(interlock);
      if (!problem) continue;
      const place = about(phrase("names.prefix.interlocks", { row: index + 1 }), problem);
      return phrase("interlock.unchecked", { problem: about(phrase("prefix.card", { card: name }), place) });
    }
  }
  return undefined;
}

export class Interlocks {
  readonly names: MachineNames;
  private readonly list: readonly Interlock[];
  private readonly problem: InterlockError | undefined;
  private isRetired = false;

  /** `cards` are all cards of the machine. The interlocks of one that is offline still hold. */
  constructor(
    cards: readonly CardSettings[],
    private readonly conditions: Conditions,
  ) {
    this.names = new MachineNames(cards);
    this.list = cards.flatMap(({ interlocks }) => interlocks.map((one) => new Interlock(one, conditions)));
    const problem = problemOf(cards, this.names);
    this.problem = problem && new InterlockError(problem, () => false);
  }

  /** New settings have replaced these, so none of their errors stands any more. */
  retire(): void {
    this.isRetired = true;
  }

  ofJob(job: Job, check: Check): InterlockError | undefined {
    if (!job.activity) return undefined;
    if (this.problem || this.list.length === 0) return this.problem;
    const isHoming = job.activity === "homing";
    const concerned = this.list.filter(
      (one) =>
        appliesTo(one, check, isHoming) && job.axes.some((axis) => one.guardsAxis(axis)) && one.mayBeBroken,
    );
    if (concerned.length === 0) return undefined;
    for (const wholeLeg of job.route?.() ?? job.axes.map(undecidedLeg)) {
      for (const leg of fromReference(wholeLeg)) {
        for (const interlock of concerned) {
          for (const axis of leg.keys()) {
            if (!interlock.guardsAxis(axis)) continue;
            const unmet = (): Condition => interlock.unmetBy(axis, leg, isHoming);
            const error = this.errorOf(interlock, "interlock.ofAxis", axis.name, unmet, check);
            if (error) return error;
          }
        }
      }
    }
    return undefined;
  }

  ofOutput(name: string, check: Check): InterlockError | undefined {
    return this.problem ?? this.ofGuard("interlock.ofOutput", name, check);
  }

  ofStart(): InterlockError | undefined {
    return this.ofGuard("interlock.ofStart", "start", { isManual: false }) ?? this.ofCycle();
  }

  ofCycle(assumed?: Check["assumed"]): InterlockError | undefined {
    return this.problem ?? this.ofGuard("interlock.ofCycle", "cycle", { isManual: false, assumed });
  }

  private ofGuard(key: SubjectKey, name: string, check: Check): InterlockError | undefined {
    for (const interlock of this.list) {
      if (!interlock.guards(name) || !appliesTo(interlock, check)) continue;
      const error = this.errorOf(interlock, key, name, () => interlock.unmet(), check);
      if (error) return error;
    }
    return undefined;
  }

  private errorOf(
    { settings }: Interlock,
    key: SubjectKey,
    name: string,
    unmetNow: () => Condition,
    { assumed }: Check,
  ): InterlockError | undefined {
    const unmet = unmetNow().filter((term) => !assumed?.has(nameKey(term.name)));
    if (unmet.length === 0) return undefined;
    let problem = phrase(key, { name, needs: conditionText(unmet) });
    if (settings.text) problem = phrase("interlock.withText", { text: settings.text, problem });
    problem = this.conditions.explain(problem, [...unmet, ...(settings.when ?? [])]);
    return new InterlockError(
      problem,
      () => !this.isRetired && unmetNow().some((term) => unmet.includes(term)),
    );
  }
}

type SubjectKey = `interlock.of${"Axis" | "Output" | "Start" | "Cycle"}`;
