// The terminals behind a card's named inputs and outputs: GPIO channels, and bits of Motionnet slaves.
import { MotionError } from "../../contract/errors";
import { isFlag, type Address } from "../../contract/io-tables";
import { phrase } from "../../contract/phrase";
import type { Card } from "../core/card";
import type { MotionnetRing, MotionnetRings } from "./motionnet-ring";

export type Side = "inputs" | "outputs";

export interface Terminal {
  /** Why the terminal could not be reached in the last scan. Its level is then unknown. */
  readonly trouble: MotionError | undefined;
  /** An input as the last scan saw it; an output as it is now. */
  read(): boolean;
  write(on: boolean): void;
}

/** Eight terminals of a slave, which each scan reads once. */
class Port {
  byte = 0;
  trouble: MotionError | undefined;

  constructor(
    readonly ring: MotionnetRing,
    readonly slave: number,
    readonly side: Side,
    private readonly offset: number,
  ) {}

  /** Undefined if the ring's scan found no such slave, or the slave has no such port. */
  get found(): number | undefined {
    return this.ring.slaves.get(this.slave)?.[this.side][this.offset];
  }

  get number(): number {
    const { found, ring, slave, side, offset } = this;
    if (found !== undefined) return found;
    const count = 8 * ring.digitalSlave(slave)[side].length;
    throw ring.error("INVALID_INPUT", phrase(`io.tooFew.${side}`, { slave, count, bit: 8 * offset }));
  }
}

/** How often a ring that lacks a named slave is scanned again. A scan blocks the process for 100 ms. */
const RETRY_MS = 3000;

export class Terminals {
  private readonly ports = new Map<string, Port>();
  private readonly rings = new Map<MotionnetRing, Port[]>();
  private readonly lastState = new Map<MotionnetRing, unknown>();
  private retryAt = -Infinity;

  constructor(
    private readonly card: Card,
    private readonly motionnet: MotionnetRings,
  ) {}

  /** Undefined for a flag. */
  of(address: Address, side: Side): Terminal | undefined {
    const { library, cardNo } = this.card;
    const { channel, slave = 0, bit = 0 } = address;
    if (isFlag(address)) return undefined;
    if (channel !== undefined) {
      return {
        trouble: undefined,
        read: () => library[side === "inputs" ? "get_axis_input" : "get_axis_output"](cardNo, channel) !== 0,
        write: (on) => library.set_axis_output(cardNo, channel, Number(on)),
      };
    }
    const port = this.portOf(this.motionnet.ring(address.ring ?? 0), slave, side, bit >> 3);
    const mask = 1 << (bit % 8);
    return {
      get trouble() {
        return port.trouble;
      },
      read: () => ((side === "inputs" ? port.byte : port.ring.read(slave, port.number)) & mask) !== 0,
      write: (on) => port.ring.write(slave, port.number, mask, on ? mask : 0),
    };
  }

  /**
   * Starts the rings, and now and then looks again for a slave that had no power. A ring's scan would delay a stop,
   * and a slave may drop its outputs during it.
   */
  findSlaves(isAnyOn: () => boolean): void {
    const { clock, machine, settings } = this.card;
    if (clock.now() < this.retryAt || machine.cards.some(({ scheduler }) => scheduler.busy)) return;
    for (const [ring, ports] of this.rings) {
      const isWrong = ring.baudRate !== settings.baudRate || ports.some(({ found }) => found === undefined);
      try {
        if (ring.isStopped || (isWrong && !isAnyOn())) ring.findSlaves(settings.baudRate);
      } catch (error) {
        this.setTroubles(ports, () =>
          MotionError.from(error, phrase("prefix.card", { card: settings.name })),
        );
      }
    }
    this.retryAt = clock.now() + RETRY_MS;
  }

  /** A lost slave gives no error, and its last data. So the ring's status is read after the ports. */
  scan(): void {
    for (const [ring, ports] of this.rings) {
      if (ring.slaves.size === 0 && ports.every(({ trouble }) => trouble)) continue;
      const state = this.read(ring, ports);
      // Making an error is slow, so it is done only when the ring's state changes.
      if (state === this.lastState.get(ring)) continue;
      this.lastState.set(ring, state);
      this.setTroubles(ports, (port) => this.troubleOf(port));
    }
  }

  /** Returns a value that stays the same while the ring's health does. */
  private read(ring: MotionnetRing, ports: readonly Port[]): unknown {
    try {
      for (const port of ports) {
        const { found } = port;
        if (port.side === "inputs" && found !== undefined) port.byte = ring.read(port.slave, found);
      }
      return ring.isHealthy ? ring.slaves : "lost";
    } catch {
      return "failed";
    }
  }

  private troubleOf(port: Port): MotionError | undefined {
    const { ring, slave } = port;
    try {
      const { number } = port;
      if (this.lastState.get(ring) === ring.slaves) return undefined;
      ring.read(slave, number);
      ring.requireHealthy(slave);
      return ring.error("LIBRARY_ERROR", phrase("io.slaveLost", { slave }));
    } catch (error) {
      return MotionError.from(error);
    }
  }

  /** Warns once, when a sound ring gets its first trouble. */
  private setTroubles(ports: readonly Port[], troubleOf: (port: Port) => MotionError | undefined): void {
    const wasSound = ports.every(({ trouble }) => !trouble);
    for (const port of ports) port.trouble = troubleOf(port);
    const problem = ports.find(({ trouble }) => trouble)?.trouble?.text;
    if (wasSound && problem) this.card.onWarning(phrase("io.namesUnknown", { problem }));
  }

  private portOf(ring: MotionnetRing, slave: number, side: Side, offset: number): Port {
    const key = [ring.index, slave, side, offset].join();
    const port = this.ports.get(key) ?? new Port(ring, slave, side, offset);
    if (!this.ports.has(key)) this.rings.set(ring, [...(this.rings.get(ring) ?? []), port]);
    this.ports.set(key, port);
    return port;
  }
}
