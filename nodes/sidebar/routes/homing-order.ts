// The default order of Home all, and the default lift, which follows from it.
import type { AxisSettings, CardSettings } from "../../../lib/contract/card-fields";
import { isAll, isNameOf } from "../../../lib/contract/axis-keys";
import type { Condition } from "../../../lib/contract/condition";
import type { InterlockSettings } from "../../../lib/contract/io-tables";

/** z, z1, Z2, zLeft or z_axis, but not zoom. */
const VERTICAL_NAME = /^[zZ](?![a-z])/;

/** An axis that lifts a tool clear of the work comes before those that would drag the tool through it. */
function rankOf({ name, safePosition }: AxisSettings): number {
  return VERTICAL_NAME.test(name) ? 0 : safePosition === undefined ? 2 : 1;
}

function isNamedIn(condition: Condition | undefined, axis: AxisSettings): boolean {
  return condition?.some(({ name }) => isNameOf(axis, name)) ?? false;
}

/** An axis in `when` is guarded too. */
function isGuardedBy({ guards, when }: InterlockSettings, axis: AxisSettings): boolean {
  return guards.some((key) => isAll(key) || isNameOf(axis, key)) || isNamedIn(when, axis);
}

function mustClearWayFor(axis: AxisSettings, lift: AxisSettings, cards: readonly CardSettings[]): boolean {
  return cards.some(({ interlocks }) =>
    interlocks.some((interlock) => isGuardedBy(interlock, axis) && isNamedIn(interlock.needs, lift)),
  );
}

/**
 * An interlock knows an axis's position only once it is homed, so that axis comes before those that need it.
 * An axis that nothing needs homed is left out: it may be a conveyor with no home switch.
 */
export function homingOrder(cards: readonly CardSettings[]): string[] {
  const axes = cards.flatMap((card) => card.axes).sort((one, other) => rankOf(one) - rankOf(other));
  const neededBy = (axis: AxisSettings): AxisSettings[] =>
    axes.filter((other) => other !== axis && mustClearWayFor(axis, other, cards));
  const waiting = new Map(
    axes.filter(({ requireHoming }) => requireHoming).map((axis) => [axis, neededBy(axis)]),
  );
  // The loop also visits the axes that it adds.
  for (const needed of waiting.values())
    for (const axis of needed) if (!waiting.has(axis)) waiting.set(axis, neededBy(axis));

  const order: string[] = [];
  for (;;) {
    const left = axes.filter((axis) => waiting.has(axis));
    const free = left.find((axis) => !waiting.get(axis)?.some((other) => waiting.has(other)));
    // Where axes need each other, the rank decides among those that are needed.
    const next = free ?? left.find((axis) => [...waiting.values()].flat().includes(axis));
    if (!next) return order;
    order.push(next.name);
    waiting.delete(next);
  }
}

/** Another card may be another station, whose axes are out of view. So a lift of the shown card comes first. */
export function defaultLift(cards: readonly CardSettings[], shown: CardSettings): string | undefined {
  const axes = cards.flatMap((card) => card.axes);
  const lifts = [
    ...homingOrder(cards).flatMap((name) => axes.filter((axis) => axis.name === name)),
    ...axes,
  ].filter(({ safePosition }) => safePosition !== undefined);
  const servesShownCard = (lift: AxisSettings): boolean =>
    VERTICAL_NAME.test(lift.name) ||
    shown.axes.some((axis) => axis === lift || mustClearWayFor(axis, lift, cards));
  return (lifts.find(servesShownCard) ?? lifts[0])?.name;
}
