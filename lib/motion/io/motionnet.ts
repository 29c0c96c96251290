// Scans the Motionnet rings, and reads, writes and watches their digital slaves.
import { MotionError } from "../../contract/errors";
import type { Address } from "../../contract/io-tables";
import type { Outcome, Sender } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import type { Slave, SlaveNotice, SlaveRequest, SlaveValue, WriteRequest } from "../../contract/requests/io";
import type { Feature } from "../core/card";
import { untilCancelled, type Caller } from "../core/job";
import { doneAtOnce } from "../core/task";
import type { MotionCard } from "../features";
import type { MotionnetRing } from "./motionnet-ring";
import type { NamedOutput } from "./named-output";

/** Changes of one watch that may wait for Node-RED. */
export const WATCH_BUFFER = 1000;
/** How often a watch tries to start a ring on which no slave answered. */
const RETRY_MS = 1000;
const BYTE = 0xff;
/** A number holds the bits of this many ports exactly. */
const MAX_PORTS_IN_NUMBER = 6;

/** The ports that a request addresses, or the one port with its bit. Without `port`: all inputs, or all outputs. */
function portsOf(
  ring: MotionnetRing,
  { slave, port, bit }: SlaveRequest,
  writes: boolean,
): readonly number[] {
  const { inputs, outputs } = ring.digitalSlave(slave);
  const usable = writes ? outputs : [...inputs, ...outputs];
  if (usable.length === 0) {
    throw ring.error("INVALID_INPUT", phrase("io.slaveHasNoOutputs", { slave }));
  }
  if (port !== undefined && !usable.includes(port)) {
    const key = writes ? "io.noSuchOutputPort" : "io.noSuchPort";
    throw ring.error("INVALID_INPUT", phrase(key, { port, slave, ports: usable.join(", ") }));
  }
  const ports = port !== undefined ? [port] : writes || inputs.length === 0 ? outputs : inputs;
  if (bit !== undefined && bit >= 8 * ports.length) {
    const values = { slave, bit, last: 8 * ports.length - 1 };
    const text =
      port === undefined ? phrase("io.noSuchBit", values) : phrase("io.noSuchBitInPort", { ...values, port });
    throw ring.error("OUT_OF_RANGE", text);
  }
  if (bit !== undefined) return ports.slice(bit >> 3, (bit >> 3) + 1);
  if (ports.length <= MAX_PORTS_IN_NUMBER) return ports;
  throw ring.error("INVALID_INPUT", phrase("io.tooManyBits", { bits: 8 * ports.length, slave }));
}

function readValue(ring: MotionnetRing, request: SlaveRequest): SlaveValue {
  const { slave, bit } = request;
  const ports = portsOf(ring, request, false);
  const word = ports.reduce((sum, port, index) => sum + ring.read(slave, port) * 2 ** (8 * index), 0);
  ring.requireHealthy(slave);
  return bit === undefined ? word : ((word >> (bit % 8)) & 1) === 1;
}

function openRing(card: MotionCard, { ring = 0, baudRate }: SlaveRequest): MotionnetRing {
  const chosen = card.motionnet.ring(ring);
  chosen.open(baudRate);
  return chosen;
}

function scanRings(card: MotionCard, { ring, baudRate }: Pick<SlaveRequest, "ring" | "baudRate">): Slave[] {
  const rings = ring === undefined ? card.motionnet.all() : [card.motionnet.ring(ring)];
  return rings.flatMap((one) => one.findSlaves(baudRate));
}

function readSlave(card: MotionCard, request: SlaveRequest): SlaveValue {
  return readValue(openRing(card, request), request);
}

/** The named outputs that a write would set. */
export function namedOutputsIn(
  card: MotionCard,
  { ring = 0, slave, port, bit }: SlaveRequest,
): NamedOutput[] {
  const onSlave = card.settings.outputs.filter((output) => output.ring === ring && output.slave === slave);
  if (onSlave.length === 0) return [];
  const outputs = card.motionnet.ring(ring).slaves.get(slave)?.outputs ?? [];
  const first = (port === undefined ? 0 : 8 * outputs.indexOf(port)) + (bit ?? 0);
  const count = bit !== undefined ? 1 : port !== undefined ? 8 : Infinity;
  const isInside = ({ bit: own = 0 }: Address): boolean => own >= first && own < first + count;
  return onSlave.filter(isInside).flatMap((output) => card.named.outputAt(output) ?? []);
}

function writeSlave(card: MotionCard, request: WriteRequest, sender: Sender): Outcome {
  const { slave, bit, value, safeValue } = request;
  const ring = openRing(card, request);
  const ports = portsOf(ring, request, true);
  const max = bit === undefined ? 2 ** (8 * ports.length) - 1 : 1;
  const weight = 2 ** ((bit ?? 0) % 8);
  const bitsOf = (name: string, input: SlaveValue | null): number => {
    const number = typeof input === "boolean" && bit !== undefined ? Number(input) : input;
    const isWhole = typeof number === "number" && Number.isInteger(number);
    if (isWhole && number >= 0 && number <= max) return number * weight;
    const key = bit === undefined ? "io.invalidPortValue" : "io.invalidBitValue";
    const text = phrase(key, { name, value: String(input), slave, max });
    throw ring.error(isWhole ? "OUT_OF_RANGE" : "INVALID_INPUT", text);
  };
  const bits = bitsOf("value", value);
  const safeBits = safeValue === undefined ? undefined : bitsOf("safeValue", safeValue);
  // A named output keeps its rules. All are checked first, so that a refused word changes nothing.
  const firstBit = 8 * ring.digitalSlave(slave).outputs.indexOf(ports[0] ?? 0);
  const changes = namedOutputsIn(card, request)
    .map((output) => ({
      output,
      on: Math.floor(bits / 2 ** ((output.settings.bit ?? 0) - firstBit)) % 2 === 1,
    }))
    .filter(({ output, on }) => bit !== undefined || (on !== output.isOn && !output.settings.shows));
  for (const { output, on } of changes) output.requireMaySet(on, sender);
  for (const [index, port] of ports.entries()) {
    const byteOf = (word: number): number => Math.floor(word / 2 ** (8 * index)) & BYTE;
    const safeByte = safeBits === undefined ? undefined : byteOf(safeBits);
    ring.write(slave, port, byteOf(max * weight) & ~ring.namedBits(slave, port), byteOf(bits), safeByte);
  }
  for (const { output, on } of changes) output.set(on, sender);
  // Check after the write: turning an output off must reach a healthy slave, even while another one is lost.
  ring.requireHealthy(slave);
  return doneAtOnce([]);
}

class SlaveWatch implements Feature {
  private lastRead: SlaveValue | undefined;
  private lastSent: SlaveValue | undefined;
  private unsentChanges = 0;
  private lastError: string | undefined;
  private retryAt = -Infinity;

  constructor(
    private readonly card: MotionCard,
    private readonly ring: MotionnetRing,
    private readonly request: SlaveRequest,
    private readonly caller: Caller<SlaveNotice>,
  ) {}

  get watching(): boolean {
    return this.lastError === undefined;
  }

  /** A failing slave is reported to this watch only, and does not take the card offline. */
  scan(): void {
    const { card, ring, request } = this;
    const now = card.clock.now();
    // Starting a ring may block, and so delay a stop or starve a path.
    const mustWait = now < this.retryAt || (card.scheduler.busy && this.retryAt > -Infinity);
    if (ring.slaves.size === 0 && mustWait) return;
    try {
      if (ring.slaves.size === 0) this.retryAt = now + RETRY_MS;
      ring.open(request.baudRate);
      this.onValue(readValue(ring, request));
    } catch (thrown) {
      const error = MotionError.from(thrown, phrase("prefix.card", { card: card.settings.name }));
      if (error.message === this.lastError || this.caller.backlog >= WATCH_BUFFER) return;
      this.lastError = error.message;
      this.lastRead = undefined;
      this.caller.notify({ error: error.data });
    }
  }

  private onValue(value: SlaveValue): void {
    this.lastError = undefined;
    if (value !== this.lastRead) this.unsentChanges++;
    this.lastRead = value;
    if (this.unsentChanges === 0 || this.caller.backlog >= WATCH_BUFFER) return;
    this.caller.notify({ value, previous: this.lastSent, time: Date.now(), lost: this.unsentChanges - 1 });
    this.lastSent = value;
    this.unsentChanges = 0;
  }
}

/** Sends the current value, and then each change. */
function watchSlave(card: MotionCard, request: SlaveRequest, caller: Caller<SlaveNotice>): Promise<void> {
  const watch = new SlaveWatch(card, card.motionnet.ring(request.ring ?? 0), request, caller);
  watch.scan();
  const detach = card.attach(watch);
  card.motionnet.watches++;
  return untilCancelled(caller, () => {
    card.motionnet.watches--;
    detach();
  });
}

export const MOTIONNET_OPERATIONS = { scanRings, readSlave, writeSlave, watchSlave };
