// Why a sidebar's command is refused. The card's own texts speak to the author of a flow.
import type { CardLink } from "../../../lib/client/card-link";
import { MotionError } from "../../../lib/contract/errors";
import { needsReset } from "../../../lib/contract/machine";
import { phrase, type Phrase, type TextKey } from "../../../lib/contract/phrase";

/** Each text on the right may use the values of the one on the left. */
const OWN_TEXTS: Partial<Record<TextKey, TextKey>> = {
  "machine.cycleIsRunning": "sidebar.cycleIsRunning",
  "machine.cycleIsHeld": "sidebar.cycleIsHeld",
  "machine.axisDisplaced": "sidebar.axisDisplaced",
  "io.outputOfCycle": "sidebar.outputOfCycle",
  "axis.notEnabled": "sidebar.notEnabled",
  "axis.notHomed": "sidebar.notHomed",
  "axis.busy": "machine.axisIsMoving",
};

export function forSidebar(text: Phrase): Phrase {
  return { ...text, key: OWN_TEXTS[text.key] ?? text.key };
}

export function requireNotStopped({ machine }: CardLink): void {
  if (!machine || !needsReset(machine.state)) return;
  throw new MotionError("MACHINE_STOPPED", phrase("machine.isStopped", { cause: machine.cause ?? "" }));
}

/** The card checks this too. It comes first here, as it explains more than the state of any one axis. */
export function requireManualMotion(link: CardLink): void {
  requireNotStopped(link);
  const state = link.machine?.state;
  if (state === "execute") throw new MotionError("BUSY", phrase("sidebar.cycleIsRunning"));
  if (state === "held") throw new MotionError("BUSY", phrase("sidebar.cycleIsHeld"));
}
