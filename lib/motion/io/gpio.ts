// The general-purpose inputs and outputs, as m114-gpio asks for them.
import { MotionError, required } from "../../contract/errors";
import type { Outcome, Sender } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import type { GpioOutcome, ReadGpioRequest, SetGpioRequest } from "../../contract/requests/io";
import { GPIO } from "../../driver/values";
import { doneAtOnce } from "../core/task";
import type { MotionCard } from "../features";
import { CHANNELS } from "./gpio-outputs";

export const INPUT_CHANNELS = CHANNELS.slice(1);

export function requireGpio(card: MotionCard): void {
  const { name, gpio } = card.model;
  if (gpio) return;
  throw card.error("NOT_SUPPORTED", phrase("io.noGpio", { model: name }));
}

export function requireInput(card: MotionCard, channel: number): void {
  requireGpio(card);
  if (channel !== 0) return;
  throw card.error("NOT_SUPPORTED", phrase("io.emergencyInput", { channels: INPUT_CHANNELS.join(", ") }));
}

function requirePulseOutput(card: MotionCard, channel: number): void {
  requireGpio(card);
  if (channel < GPIO.pulseChannels) return;
  throw card.error("NOT_SUPPORTED", phrase("io.noPulseTrain", { channel, last: GPIO.pulseChannels - 1 }));
}

export function readGpio(card: MotionCard, { action, channel }: ReadGpioRequest): boolean | number {
  if (action === "read") {
    requireInput(card, channel);
    return card.library.get_axis_input(card.cardNo, channel) !== 0;
  }
  if (action === "read-output") {
    requireGpio(card);
    return card.gpio.read(channel);
  }
  requirePulseOutput(card, channel);
  return card.gpio.pulseCount(channel);
}

function pulse(card: MotionCard, request: SetGpioRequest, sender: Sender): Promise<Outcome> {
  requirePulseOutput(card, request.channel);
  const name = card.named.outputAt(request)?.name;
  if (name)
    throw new MotionError(
      "NOT_SUPPORTED",
      phrase("io.outputIsNamed", { what: phrase("io.aPulseTrain"), name }),
    );
  const count = request.train === "endless" ? undefined : required(request.count, "count");
  // The library reads a count of 0 as endless.
  if (count === 0) {
    throw card.error("OUT_OF_RANGE", phrase("io.zeroPulses"));
  }
  const onUs = required(request.onTimeUs, "onTimeUs");
  const offUs = required(request.offTimeUs, "offTimeUs");
  return card.gpio.startTrain(request.channel, { onUs, offUs, count }, sender);
}

/** A counted train is done when its last pulse is over, an endless one when it has begun. */
export function setGpio(
  card: MotionCard,
  request: SetGpioRequest,
  sender: Sender,
): GpioOutcome | Promise<GpioOutcome> {
  const { action, channel } = request;
  if (action === "pulse") return pulse(card, request, sender).then((outcome) => ({ ...outcome, channel }));
  const done = { ...doneAtOnce([]), channel };
  const named = card.named.outputAt({ channel });
  if (action === "stop-pulse") {
    requirePulseOutput(card, channel);
    // A named output has no train, and must not be switched off past its rules.
    if (!named) card.gpio.stopTrain(channel, sender);
    return done;
  }
  requireGpio(card);
  if (named) named.set(action === "toggle" ? !named.isOn : required(request.value, "value"), sender);
  else if (action === "toggle") card.gpio.toggle(channel);
  else card.gpio.write(channel, required(request.value, "value"));
  return { ...done, value: card.gpio.read(channel) };
}
