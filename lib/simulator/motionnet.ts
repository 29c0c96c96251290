// A Motionnet ring and its slaves.
import { BAUD_RATE, COM_STATUS, MAX_PORTS, portsOfType, type SlavePorts } from "../driver/values";
import { refuse } from "./codes";

/** Slave types by address. */
export type RingLayout = Readonly<Record<number, number>>;

/** A card's first ring, as inputs/outputs: 16/16, 32/0, 0/32, 8/8, 48/48, and a slave that is not digital. */
export const STANDARD_RING: RingLayout = { 0: 0xb2, 1: 0xb4, 2: 0xb0, 3: 0xc4, 4: 0xb8, 40: 0xa3 };

export class Slave {
  online = true;
  readonly ports: SlavePorts;
  /** The ports at the slave's terminals. */
  readonly terminals: number[];
  /** The master's copy of them, which only a running ring exchanges. */
  readonly image: number[];

  constructor(readonly type: number) {
    this.ports = portsOfType(type) ?? { inputs: [], outputs: [] };
    this.terminals = [...this.ports.inputs, ...this.ports.outputs].fill(0);
    this.image = [...this.terminals];
  }

  /** The library asks a 96-point slave for each port, and keeps no copy in the master. */
  get isPolled(): boolean {
    return this.terminals.length === MAX_PORTS;
  }

  exchange(): void {
    for (const port of this.ports.inputs) this.image[port] = this.terminals[port] ?? 0;
    for (const port of this.ports.outputs) this.terminals[port] = this.image[port] ?? 0;
  }
}

export class Ring {
  readonly slaves = new Map<number, Slave>();
  running = false;
  baudRate: number = BAUD_RATE["20"];
  /** The slaves that answered when the ring started. The master exchanges data with no others. */
  private members: Slave[] = [];
  /** The slaves whose type the library has learnt in this process. */
  private readonly known = new Set<Slave>();

  /** `slaveBaudRate` is the rate that the slaves' switches are set to. With none, they suit any. */
  constructor(
    layout: RingLayout,
    private readonly slaveBaudRate?: keyof typeof BAUD_RATE,
  ) {
    this.plugIn(layout);
  }

  /** A slave that is there with its type stays as it is. One that takes another's place ends the ring's cycle. */
  plugIn(layout: RingLayout): void {
    for (const [address, type] of Object.entries(layout)) {
      const present = this.slaves.get(Number(address));
      if (present?.type === type) continue;
      this.slaves.set(Number(address), new Slave(type));
      if (present) this.running = false;
    }
  }

  get comStatus(): number {
    if (!this.running) return COM_STATUS.stopped;
    return this.members.every((slave) => this.answers(slave)) ? COM_STATUS.healthy : COM_STATUS.ioError;
  }

  /** What the library's `open` does to a ring, even a running one. */
  open(): void {
    this.baudRate = BAUD_RATE["20"];
    this.known.clear();
  }

  /** Runs one cycle. A real one takes under a millisecond, so it follows every change at once. */
  exchange(): void {
    if (this.running) for (const slave of this.members) if (this.answers(slave)) slave.exchange();
  }

  reset(): void {
    this.running = false;
    for (const slave of this.slaves.values()) if (!slave.isPolled) slave.image.fill(0);
  }

  start(): void {
    if (!this.running) this.members = [...this.slaves.values()].filter((slave) => this.answers(slave));
    this.running = true;
    this.exchange();
  }

  /** This starts the ring too. */
  activeTable(): number[] {
    this.start();
    for (const slave of this.members) this.known.add(slave);
    const addresses = [...this.slaves].filter(([, slave]) => this.members.includes(slave));
    return [0, 1].map((word) =>
      addresses.reduce((bits, [address]) => bits + (address >> 5 === word ? 2 ** (address % 32) : 0), 0),
    );
  }

  identify(address: number): number {
    const slave = this.slaves.get(address);
    if (!slave || !(this.known.has(slave) || this.answers(slave))) refuse("RingCommunicationTimeOut");
    this.known.add(slave);
    return slave.type;
  }

  /** An output port reads back what was written, and a lost slave's ports keep their last data. */
  read(address: number, port: number): number {
    return this.digitalSlave(address, port).image[port] ?? 0;
  }

  /** On the smaller slaves the library takes an input port too, which the next cycle overwrites. */
  write(address: number, port: number, value: number): void {
    const { ports, image, isPolled } = this.digitalSlave(address, port);
    if (isPolled && ports.inputs.includes(port)) refuse("InvalidPort");
    image[port] = value;
    this.exchange();
  }

  private digitalSlave(address: number, port: number): Slave {
    const slave = this.slaves.get(address);
    if (!slave || !this.known.has(slave) || slave.image.length === 0) refuse("InvalidDeviceType");
    if (port >= slave.image.length) refuse("InvalidPort");
    if (slave.isPolled && !this.answers(slave)) refuse("RingCommunicationTimeOut");
    return slave;
  }

  private answers({ online }: Slave): boolean {
    return online && (this.slaveBaudRate === undefined || BAUD_RATE[this.slaveBaudRate] === this.baudRate);
  }
}
