// The fields that m114-interpolate and m114-path share.
import { coordinates, integer, number, oneOf } from "../../lib/contract/fields";

const ARC_OR_HELIX = ["shape", "arc", "helix"] as const;

/** These must come after a field named `shape`. */
export const SHAPE_FIELDS = {
  mode: oneOf("absolute", "relative").default("absolute"),
  target: coordinates(),
  center: coordinates()
    .optional()
    .when(...ARC_OR_HELIX),
  radius: number()
    .optional()
    .when(...ARC_OR_HELIX),
  direction: oneOf("cw", "ccw").when(...ARC_OR_HELIX),
  turns: integer({ min: 0, max: 10_000 })
    .optional()
    .when(...ARC_OR_HELIX),
};

/** Empty means a hundredth of a millimetre. */
export const tolerance = number({ above: 0 }).optional();
