// The general-purpose inputs and outputs, as m114-gpio asks for them.
import { required } from "../../contract/errors";
import type { Outcome, Sender } from "../../contract/outcome";
import type { GpioOutcome, ReadGpioRequest, SetGpioRequest } from "../../contract/requests/io";
import { GPIO } from "../../driver/values";
import { MotionCard } from "../features";
import { CHANNELS } from "./gpio-outputs";

export const INPUT_CHANNELS = CHANNELS.slice(1);

export function requireGpio(card: MotionCard): void {
  const { name, gpio } = card.model;
  if (gpio) return;
  const remedy = "Use a Motionnet slave, or an M114GH, GM or GL.";
  throw card.error("NOT_SUPPORTED", `is a ${name}, which has no GPIO inputs or outputs. ${remedy}`);
}

export function requireInput(card: MotionCard, channel: number): void {
  requireGpio(card);
  if (channel !== 0) return;
  const remedy = `Choose one of ${INPUT_CHANNELS.join(", ")}, or use the emergency signal or event.`;
  throw card.error("NOT_SUPPORTED", `has no GPIO input 0: axis 0's input is the emergency input. ${remedy}`);
}

function requirePulser(card: MotionCard, channel: number): void {
  requireGpio(card);
  if (channel < GPIO.pulseChannels) return;
  const pulsers = CHANNELS.slice(0, GPIO.pulseChannels).join(" or ");
  throw card.error("NOT_SUPPORTED", `makes no pulse train on output ${channel}. Choose output ${pulsers}.`);
}

export function readGpio(card: MotionCard, { action, channel }: ReadGpioRequest): boolean | number {
  if (action === "read") {
    requireInput(card, channel);
    return card.library.get_axis_input(card.settings.cardNo, channel) !== 0;
  }
  if (action === "read-output") {
    requireGpio(card);
    return card.gpio.read(channel);
  }
  requirePulser(card, channel);
  return card.gpio.pulseCount(channel);
}

function pulse(card: MotionCard, request: SetGpioRequest, sender: Sender): Promise<Outcome> {
  requirePulser(card, request.channel);
  const count = request.train === "endless" ? undefined : required(request.count, "count");
  // The library reads a count of 0 as endless.
  if (count === 0) {
    throw card.error(
      "OUT_OF_RANGE",
      "cannot give 0 pulses. Give a count from 1, or choose an endless train.",
    );
  }
  const onUs = required(request.onTimeUs, "onTimeUs");
  const offUs = required(request.offTimeUs, "offTimeUs");
  return card.gpio.startTrain(request.channel, { onUs, offUs, count }, sender);
}

/** A counted train is done when its last pulse is over, an endless one when it has begun. */
export async function setGpio(
  card: MotionCard,
  request: SetGpioRequest,
  sender: Sender,
): Promise<GpioOutcome> {
  const { action, channel } = request;
  if (action === "pulse") return { ...(await pulse(card, request, sender)), channel };
  const outputs = card.gpio;
  const done = { outcome: "done", positions: {}, duration: 0, channel } as const;
  if (action === "stop-pulse") {
    requirePulser(card, channel);
    outputs.stopTrain(channel, sender);
    return done;
  }
  requireGpio(card);
  if (action === "toggle") outputs.toggle(channel);
  else outputs.write(channel, required(request.value, "value"));
  return { ...done, value: outputs.read(channel) };
}
