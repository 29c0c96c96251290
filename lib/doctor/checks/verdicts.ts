import { LibraryError } from "../../driver/errors";
import type { Verdict } from "../findings";

export const NEEDS_USER: Verdict = {
  status: "note",
  saw: "Left out, since it needs your hand on the machine. --switch-axis adds it.",
};

/** For a check with several parts, each of which may differ. */
export function verdictOf(differences: readonly string[], otherwise: string): Verdict {
  if (differences.length === 0) return { status: "ok", saw: otherwise };
  return { status: "differs", saw: `${differences.join("; ")}.` };
}

/** Returns TPM's name of the error if the library refuses the arguments. Any other failure proves nothing. */
export function refusalOf(call: () => void): string | undefined {
  try {
    call();
    return undefined;
  } catch (error) {
    const refusal = /^(InvalidParameter|SlowDownPointError|AxisNotStoppedYet|NotSupported)/;
    if (error instanceof LibraryError && refusal.test(error.codeName)) return error.codeName;
    throw error;
  }
}
