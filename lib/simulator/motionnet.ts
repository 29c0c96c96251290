// A Motionnet ring and its slaves.
import { BAUD_RATE, DIGITAL_SLAVES } from "../driver/values";
import { refuse, refuseParameter } from "./codes";

/** Slave types by address. */
export type RingLayout = Readonly<Record<number, number>>;

/** A card's first ring: 16 inputs and 16 outputs, 32 inputs, 32 outputs, and a slave that is not digital. */
export const STANDARD_RING: RingLayout = { 0: 0xb2, 1: 0xb4, 2: 0xb0, 40: 0xa3 };

interface Ports {
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
}

const PORTS: Readonly<Record<number, Ports | undefined>> = DIGITAL_SLAVES;

export class Slave {
  online = true;
  /** The four ports at the slave's terminals. */
  readonly terminals = [0, 0, 0, 0];
  /** The master's copy of them, which only a running ring exchanges. */
  readonly image = [0, 0, 0, 0];
  readonly ports: Ports;

  constructor(readonly type: number) {
    this.ports = PORTS[type] ?? { inputs: [], outputs: [] };
  }

  exchange(): void {
    for (const port of this.ports.inputs) this.image[port] = this.terminals[port] ?? 0;
    for (const port of this.ports.outputs) this.terminals[port] = this.image[port] ?? 0;
  }
}

export class Ring {
  readonly slaves: ReadonlyMap<number, Slave>;
  opened = false;
  running = false;
  baudRate: number = BAUD_RATE["20"];

  /** `slaveBaudRate` is the rate that the slaves' switches are set to. With none, they suit any. */
  constructor(
    layout: RingLayout,
    private readonly slaveBaudRate?: keyof typeof BAUD_RATE,
  ) {
    const entries = Object.entries(layout);
    this.slaves = new Map(entries.map(([address, type]) => [Number(address), new Slave(type)]));
  }

  /** Runs one cycle. A real one takes under a millisecond, so it follows every change at once. */
  exchange(): void {
    if (this.running) for (const slave of this.slaves.values()) if (this.answers(slave)) slave.exchange();
  }

  reset(): void {
    this.running = false;
    for (const slave of this.slaves.values()) slave.image.fill(0);
  }

  close(): void {
    this.opened = this.running = false;
  }

  activeTable(): number[] {
    const addresses = [...this.slaves].filter(([, slave]) => this.answers(slave)).map(([address]) => address);
    if (addresses.length === 0) refuse("NoSlave");
    return [0, 1].map((word) =>
      addresses.reduce((bits, address) => bits + (address >> 5 === word ? 2 ** (address % 32) : 0), 0),
    );
  }

  slave(address: number): Slave {
    const slave = this.slaves.get(address);
    return slave && this.answers(slave) ? slave : refuse("NoSlave");
  }

  /** An output port reads back what was written. */
  read(address: number, port: number): number {
    const { ports, image } = this.slave(address);
    if (!ports.inputs.includes(port) && !ports.outputs.includes(port)) refuseParameter(3);
    return image[port] ?? 0;
  }

  write(address: number, port: number, value: number): void {
    const { ports, image } = this.slave(address);
    if (!ports.outputs.includes(port)) refuseParameter(3);
    image[port] = value;
    this.exchange();
  }

  private answers({ online }: Slave): boolean {
    return online && (this.slaveBaudRate === undefined || BAUD_RATE[this.slaveBaudRate] === this.baudRate);
  }
}
