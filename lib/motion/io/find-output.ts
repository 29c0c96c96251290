import { MotionError, refuse } from "../../contract/errors";
import { phrase } from "../../contract/phrase";
import type { Card } from "../core/card";
import { Flag } from "./named-input";
import { NamedOutput } from "./named-output";

/** The output or the flag of this name, on any card of the machine. */
export function findOutput({ machine }: Card, name: string): NamedOutput | Flag {
  const problem = machine.interlocks.names.outputProblem(name);
  if (problem) refuse(problem);
  const signal = machine.conditions.signal(name);
  if (signal instanceof NamedOutput || signal instanceof Flag) return signal;
  throw new MotionError("CARD_OFFLINE", phrase("machine.cardIsOffline", { card: machine.offlineCard ?? "" }));
}
