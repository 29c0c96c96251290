import type { Quirks } from "../../lib/simulator/quirks";

/** The simulator's default build of TPM's library, and one that differs in every point that builds may differ in. */
export const BUILDS = {
  "2015": {},
  other: {
    arcsReversed: true,
    arcSpeed: "path",
    ringArgument: "length",
    countsDown: true,
    compareEncoderOf: "axis",
    rampsEarly: true,
    reloadsAtStop: true,
  },
} as const satisfies Record<string, Partial<Quirks>>;
