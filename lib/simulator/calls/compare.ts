// Manual chapters 24 to 26: the general and trigger comparators, and auto compare.
import * as V from "../../driver/values";
import type { AutoCompare } from "../auto-compare";
import type { Axis } from "../axis";
import type { SimulatedCard } from "../card";
import { decode, refuse, refuseParameter } from "../codes";
import type { TriggerComparator } from "../comparators";
import type { Counter } from "../counter";
import type { AxisHandlers, CardHandlers } from "./handlers";

const PCI_TABLE_CAPACITY = 250;
/** The library passes these on to the chip. They stand for features that are not simulated. */
const FURTHER_METHODS = [7, 8, 9, 10];
const FURTHER_ACTION = 3;

function triggerOf({ index, card, triggerComparator }: Axis): TriggerComparator {
  return card.compareHardware.triggerAxes.includes(index) ? triggerComparator : refuse("InvalidAxisNumber");
}

function channelOf(card: SimulatedCard, channel: number): AutoCompare {
  return card.autoCompare[channel] ?? refuse("InvalidAxisNumber");
}

function counterOf(card: SimulatedCard, number: number): Counter {
  return card.compareCounters[number] ?? refuse("InvalidAxisNumber");
}

function capacityOf({ modelName, quirks }: SimulatedCard): number {
  return modelName.startsWith("PCI") ? PCI_TABLE_CAPACITY : quirks.tableCapacity;
}

function directionOf(dir: number): number {
  return decode(V.DIRECTION, dir, 3) === "positive" ? 1 : -1;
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
  // The library numbers these three refusals one too high.
  set_general_comparator(axis, source, method, action, data) {
    axis.generalComparator.set(
      axis[decode(V.COMPARE_SOURCE, source, 4)],
      FURTHER_METHODS.includes(method) ? "off" : decode(V.COMPARE_METHOD, method, 5),
      action === FURTHER_ACTION ? "event" : decode(axis.card.quirks.compareActions, action, 6),
      data,
    );
  },
  check_compare_data: (axis, type) => comparatorsOf(axis)[decode(V.COMPARATOR, type, 3)].value ?? 0,
  check_compare_status(axis) {
    const comparators = comparatorsOf(axis);
    return Object.values(V.COMPARATOR)
      .filter((type) => comparators[decode(V.COMPARATOR, type, 3)].met)
      .reduce((bits: number, type) => bits | (1 << (type - 1)), 0);
  },
  set_trigger_type: (axis, type) => void (triggerOf(axis).type = decode(V.TRIGGER_TYPE, type, 3)),
  enable_trigger_comparator(axis, source, method, data) {
    const comparator = triggerOf(axis);
    const counter = axis[decode(V.COMPARE_SOURCE, source, 3)];
    if (method === 0) refuseParameter(4);
    comparator.enable(counter, decode(V.COMPARE_METHOD, method, 4), data);
  },
  disable_trigger_comparator: (axis) => triggerOf(axis).disable(),
  get_trigger_available_buffer: (axis) => triggerOf(axis).room,
  add_trigger_comparator: (axis, data) => triggerOf(axis).add(data),
  cancel_trigger_buffer: (axis) => triggerOf(axis).cancel(),
} satisfies AxisHandlers;

export const AUTO_COMPARE_CALLS = {
  get_auto_compare_encoder: (card, number) => counterOf(card, number).value,
  set_auto_compare_encoder: (card, number, position) => counterOf(card, number).set(position),
  set_auto_compare_source(card, channel, axis) {
    const { choosesSource, sourceAxes } = card.compareHardware;
    if (!choosesSource) refuse("NotSupported");
    channelOf(card, channel).watch(axis < sourceAxes ? card.axis(axis) : refuseParameter(3));
  },
  get_auto_compare_count: (card, channel) => channelOf(card, channel).count,
  get_auto_compare_status: (card, channel) => Number(channelOf(card, channel).on),
  set_auto_compare_trigger(card, channel, level, width) {
    const output = channelOf(card, channel);
    if (level > 1) refuseParameter(3);
    if (width < V.AUTO_COMPARE.leastWidth) refuseParameter(4);
    output.idlesHigh = level !== 0;
    output.width = width;
  },
  set_auto_compare_function(card, channel, dir, start, interval, count) {
    const output = channelOf(card, channel);
    const direction = directionOf(dir);
    if (interval < 1) refuseParameter(5);
    if (count < 1) refuseParameter(6);
    output.load(direction, count, (listIndex) => start + direction * interval * listIndex);
  },
  set_auto_compare_table(card, channel, dir, size, table) {
    const output = channelOf(card, channel);
    const direction = directionOf(dir);
    if (size < 1 || size > capacityOf(card)) refuseParameter(4);
    const positions = table.slice(0, size);
    const outOfOrder = (position: number, listIndex: number): boolean =>
      (position - (positions[listIndex - 1] ?? -direction * Infinity)) * direction <= 0;
    if (positions.some(outOfOrder)) refuseParameter(5);
    output.load(direction, size, (listIndex) => positions[listIndex]);
  },
  get_auto_compare_table_capacity(card, channel) {
    channelOf(card, channel);
    return capacityOf(card);
  },
  start_auto_compare: (card, channel, on) => void (channelOf(card, channel).on = on !== 0),
  force_trigger_output: (card, channel) => channelOf(card, channel).force(),
} satisfies CardHandlers;
