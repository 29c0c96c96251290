// Manual chapters 3 to 6 and 28, and MNet.dll: the card's version, rings, GPIO, keys and interrupts.
import { createCipheriv } from "node:crypto";
import { BAUD_RATE, GPIO } from "../../driver/values";
import type { SimulatedCard } from "../card";
import { refuse, refuseParameter } from "../codes";
import type { GpioChannel } from "../gpio";
import type { Interrupts } from "../interrupts";
import type { Ring } from "../motionnet";
import type { CardHandlers, RingHandlers } from "./handlers";

function gpioOf(
  { model, gpio }: SimulatedCard,
  channel: number,
  channels: number = GPIO.channels,
): GpioChannel {
  if (!model.gpio) refuse("NotSupported");
  return (channel < channels ? gpio[channel] : undefined) ?? refuse("InvalidAxisNumber");
}

export function ringsOf({ rings }: SimulatedCard): readonly Ring[] {
  return rings.length > 0 ? rings : refuse("NotSupported");
}

function interruptsOf({ model, interrupts }: SimulatedCard): Interrupts {
  return model.interrupts ? interrupts : refuse("NotSupported");
}

function secureIdOf({ cardNo, model }: SimulatedCard): number[] {
  return [...Buffer.from("SIMUL"), 0, model.type, cardNo];
}

/** AES-128, as on the card. TPM's padding is unknown, so these keys are valid on the simulator alone. */
function keyFor(integratorKey: readonly number[], secureId: readonly number[]): number[] {
  const cipher = createCipheriv("aes-128-ecb", Buffer.from(integratorKey), null);
  return [...cipher.update(Buffer.from(secureId)), ...cipher.final()];
}

export const BOARD_CALLS = {
  get_cpld_version: () => 1,
  set_ring_config(card, index, baudRate) {
    const ring = ringsOf(card)[index] ?? refuseParameter(2);
    if (baudRate > BAUD_RATE["20"]) refuseParameter(3);
    ring.baudRate = baudRate;
  },
  get_start_ring_num(card) {
    ringsOf(card);
    return card.firstRing;
  },

  get_axis_input(card, channel) {
    const { input } = gpioOf(card, channel);
    return Number(channel === 0 ? card.emergency : input);
  },
  get_axis_output: (card, channel) => Number(gpioOf(card, channel).output(card.time)),
  set_axis_output: (card, channel, on) => gpioOf(card, channel).write(on !== 0, card.time),
  toggle_axis_output(card, channel) {
    const gpio = gpioOf(card, channel);
    gpio.write(!gpio.output(card.time), card.time);
  },
  start_axis_output(card, channel, onUs, offUs, count) {
    const gpio = gpioOf(card, channel, GPIO.pulseChannels);
    if (onUs < GPIO.shortestUs) refuseParameter(3);
    if (offUs < GPIO.shortestUs) refuseParameter(4);
    gpio.startTrain(onUs, offUs, count, card.time);
  },
  stop_axis_output: (card, channel) => gpioOf(card, channel, GPIO.pulseChannels).stopTrain(card.time),
  get_axis_output_count: (card, channel) => gpioOf(card, channel, GPIO.pulseChannels).count(card.time),

  get_secure_id: secureIdOf,
  gen_aes_key: (card, integratorKey, secureId) => keyFor(integratorKey, secureId ?? secureIdOf(card)),
  check_aes_key: (card, integratorKey, key) =>
    Number(keyFor(integratorKey, secureIdOf(card)).every((byte, listIndex) => byte === key[listIndex])),

  int_control(card, on) {
    const interrupts = interruptsOf(card);
    if (on > 1) refuseParameter(2);
    if (on && interrupts.failing) refuse("SetInterruptFailed");
    interrupts.enable(on !== 0);
  },
  int_wait: (card, timeout) => interruptsOf(card).wait(timeout),
  int_check(card) {
    const axes = interruptsOf(card).check();
    return { int_type: Number(axes !== 0), int_axes: axes };
  },
  get_int_status: (card, axis) => interruptsOf(card).takeWords(card.axis(axis).index),
} satisfies CardHandlers;

/** A bit in the status word of the ring's master chip. */
const RING_RUNS = 0x1000;

export const RING_CALLS = {
  mnet_set_ring_config: (ring, baudRate) => void (ring.baudRate = baudRate),
  mnet_reset_ring: (ring) => ring.reset(),
  mnet_start_ring: (ring) => ring.start(),
  mnet_stop_ring: (ring) => void (ring.running = false),
  mnet_get_ring_status: (ring) => (ring.running ? RING_RUNS : 0),
  mnet_get_com_status: (ring) => ring.comStatus,
  mnet_get_ring_active_table: (ring) => ring.activeTable(),
  mnet_get_slave_type: (ring, address) => ring.identify(address),
  mnet_io_input: (ring, address, port) => ring.read(address, port),
  mnet_io_output: (ring, address, port, value) => ring.write(address, port, value),
  mnet_bit_io_input: (ring, address, port, bit) => (ring.read(address, port) >> bit) & 1,
  mnet_bit_io_output: (ring, address, port, bit, on) =>
    ring.write(address, port, (ring.read(address, port) & ~(1 << bit)) | (on << bit)),
} satisfies RingHandlers;
