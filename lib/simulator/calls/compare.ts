// Manual chapters 24 to 26: the general and trigger comparators, and auto compare.
import * as V from "../../driver/values";
import type { Axis } from "../axis";
import type { SimulatedCard } from "../card";
import { decode, refuse, refuseParameter, signOf } from "../codes";
import type { CompareMethod, TriggerComparator } from "../comparators";
import type { Counter } from "../counter";
import type { AutoCompare } from "../triggers";
import type { AxisHandlers, CardHandlers } from "./handlers";

function comparison(axis: Axis, source: number, method: number): [Counter, CompareMethod] {
  const { compareSources, compareMethods } = axis.card.quirks;
  return [axis[decode(compareSources, source, 3)], decode(compareMethods, method, 4)];
}

function triggerOf({ index, triggerComparator }: Axis): TriggerComparator {
  return V.TRIGGER_AXES.some((axis) => axis === index) ? triggerComparator : refuse("InvalidAxisNumber");
}

function sourceOf(card: SimulatedCard, index: number): Axis {
  return index < V.AUTO_COMPARE.sourceAxes ? card.axis(index) : refuse("InvalidAxisNumber");
}

function channelOf(card: SimulatedCard, channel: number): AutoCompare {
  return card.autoCompare[channel] ?? refuse("InvalidAxisNumber");
}

/** The five comparators. No function sets the one for the error counter. */
function comparatorsOf(axis: Axis): Record<keyof typeof V.COMPARATOR, { value?: number; met: boolean }> {
  const { positiveSoftLimit: positive, negativeSoftLimit: negative, softLimitAction } = axis.settings;
  const on = softLimitAction !== "off";
  return {
    positiveSoftLimit: { value: positive, met: on && axis.command.value > positive },
    negativeSoftLimit: { value: negative, met: on && axis.command.value < negative },
    error: { met: false },
    general: axis.generalComparator,
    trigger: axis.triggerComparator,
  };
}

export const COMPARATOR_CALLS = {
  set_general_comparator(axis, source, method, action, data) {
    const stop = decode(axis.card.quirks.compareActions, action, 5);
    axis.generalComparator.set(...comparison(axis, source, method), stop, data);
  },
  check_compare_data: (axis, type) => comparatorsOf(axis)[decode(V.COMPARATOR, type, 3)].value ?? 0,
  check_compare_status(axis) {
    const comparators = comparatorsOf(axis);
    return Object.values(V.COMPARATOR)
      .filter((type) => comparators[decode(V.COMPARATOR, type, 3)].met)
      .reduce((bits: number, type) => bits | (1 << (type - 1)), 0);
  },
  set_trigger_type: (axis, type) => void (triggerOf(axis).type = decode(V.TRIGGER_TYPE, type, 3)),
  enable_trigger_comparator: (axis, source, method, data) =>
    triggerOf(axis).enable(...comparison(axis, source, method), data),
  disable_trigger_comparator: (axis) => triggerOf(axis).disable(),
  get_trigger_available_buffer: (axis) => triggerOf(axis).room,
  add_trigger_comparator: (axis, data) => triggerOf(axis).add(data),
  cancel_trigger_buffer: (axis) => triggerOf(axis).cancelWaiting(),
} satisfies AxisHandlers;

export const AUTO_COMPARE_CALLS = {
  get_auto_compare_encoder: (card, axis) => sourceOf(card, axis).compareEncoder.value,
  set_auto_compare_encoder: (card, axis, position) => sourceOf(card, axis).compareEncoder.set(position),
  set_auto_compare_source: (card, channel, axis) => channelOf(card, channel).watch(sourceOf(card, axis)),
  // The count is a 16-bit register.
  get_auto_compare_count: (card, channel) => channelOf(card, channel).count & 0xffff,
  get_auto_compare_status: (card, channel) => Number(channelOf(card, channel).on),
  set_auto_compare_trigger(card, channel, level, width) {
    const output = channelOf(card, channel);
    output.idlesHigh = level !== 0;
    output.width = width;
  },
  set_auto_compare_function(card, channel, dir, start, interval, count) {
    const direction = signOf(dir);
    if (interval < 1) refuseParameter(5);
    channelOf(card, channel).load(direction, (place) =>
      count === 0 || place < count ? start + direction * interval * place : undefined,
    );
  },
  set_auto_compare_table(card, channel, dir, size, table) {
    const output = channelOf(card, channel);
    if (output.on || size > card.quirks.tableCapacity) refuse("SetAutoCmpFifoFailed");
    const positions = table.slice(0, size);
    output.load(signOf(dir), (place) => positions[place]);
  },
  get_auto_compare_table_capacity(card, channel) {
    channelOf(card, channel);
    return card.quirks.tableCapacity;
  },
  start_auto_compare: (card, channel, on) => channelOf(card, channel).switch(on !== 0),
  force_trigger_output: (card, channel) => channelOf(card, channel).fire("forced"),
} satisfies CardHandlers;
