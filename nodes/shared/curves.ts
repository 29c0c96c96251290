// What m114-interpolate and m114-path share.
import { coordinates, integer, number, oneOf } from "../../lib/contract/fields";

const CURVED = ["shape", "arc", "helix"] as const;

/** They follow a field `shape`. */
export const SHAPE_FIELDS = {
  mode: oneOf("absolute", "relative").default("absolute"),
  target: coordinates(),
  center: coordinates()
    .optional()
    .when(...CURVED),
  radius: number()
    .optional()
    .when(...CURVED),
  direction: oneOf("cw", "ccw").when(...CURVED),
  turns: integer({ min: 0, max: 10_000 })
    .optional()
    .when(...CURVED),
};

/** Empty means a hundredth of a millimetre. */
export const tolerance = number({ above: 0 }).optional();
