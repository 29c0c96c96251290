import { axes, flag, number, oneOf } from "../../lib/contract/fields";
import { eventNames, inputChannels, outputChannel } from "../../lib/contract/io-fields";
import type { NodeSpec } from "../shared/spec";
import { spec as stop } from "../stop/spec";

export const spec = {
  type: "m114-interrupt",
  inputs: 0,
  outputs: ["event"],
  fields: {
    events: eventNames.default("all"),
    axis: axes().default("all"),
    channel: inputChannels.default("all"),
    debounce: number({ min: 0, max: 60_000 }).default(0),
    reaction: oneOf("none", "stop", "output").default("none"),
    reactionAxis: stop.fields.axis.when("reaction", "stop"),
    reactionMode: stop.fields.mode.when("reaction", "stop"),
    reactionChannel: outputChannel.when("reaction", "output"),
    reactionValue: flag().when("reaction", "output"),
  },
} satisfies NodeSpec;
