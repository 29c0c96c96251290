// A card's Motionnet rings: starting them, their slaves, and the outputs that must be made safe.
import { MotionError, type ErrorCode } from "../../contract/errors";
import { ignoringErrors } from "../../contract/ignoring-errors";
import { isKept, type OutputSettings } from "../../contract/io-tables";
import { phrase, type Phrase } from "../../contract/phrase";
import type { BaudRate, Slave } from "../../contract/requests/io";
import { LibraryError } from "../../driver/errors";
import { BAUD_RATE, COM_STATUS, portsOfType, RING_ADDRESSES } from "../../driver/values";
import type { Card } from "../core/card";

interface Output {
  readonly slave: number;
  readonly port: number;
  value: number;
  safe: number;
}

const FASTEST: BaudRate = "20";

function merged(byte: number, mask: number, bits: number): number {
  return (byte & ~mask) | (bits & mask);
}

export class MotionnetRing {
  baudRate = FASTEST;
  /** Empty until the ring runs. */
  slaves = new Map<number, Slave>();
  /** The library's number for this ring. */
  private number = 0;
  private readonly outputs = new Map<string, Output>();
  private wasScanned = false;

  constructor(
    private readonly card: Card,
    readonly index: number,
    /** Links MNet.dll to the card, and returns the library's number for the card's first ring. */
    private readonly link: () => number,
  ) {}

  error(code: ErrorCode, text: Phrase, cause?: unknown): MotionError {
    const subject = phrase("io.prefixRing", { card: this.card.settings.name, ring: this.index });
    return new MotionError(code, text, cause).about(subject);
  }

  /** Restarts the ring, and finds its slaves. */
  findSlaves(baudRate = this.baudRate): Slave[] {
    const { library, cardNo } = this.card;
    this.requireNoBlend();
    if (this.slaves.size > 0) library.mnet_stop_ring(this.number);
    this.slaves = new Map();
    this.baudRate = baudRate;
    library.set_ring_config(cardNo, this.index, BAUD_RATE[baudRate]);
    this.number = this.link() + this.index;
    library.mnet_set_ring_config(this.number, BAUD_RATE[baudRate]);
    const keepsRunning = !this.wasScanned && this.hasKeptOutputs && this.status !== COM_STATUS.stopped;
    this.wasScanned = true;
    if (!keepsRunning) library.mnet_reset_ring(this.number);
    // The reset cleared the master's outputs. Restore them first, as listing the slaves starts the ring.
    this.sendOutputs();
    const addresses = this.activeAddresses();
    if (addresses.length === 0) return [];
    library.mnet_start_ring(this.number);
    this.slaves = new Map(addresses.map((address) => [address, this.identify(address)]));
    if (keepsRunning) this.takeOverOutputs();
    this.sendOutputs();
    return [...this.slaves.values()];
  }

  get isHealthy(): boolean {
    return this.status === COM_STATUS.healthy;
  }

  get isStopped(): boolean {
    return this.slaves.size === 0 || ignoringErrors(() => this.status) === COM_STATUS.stopped;
  }

  /** Whether the library knows the ring by this number. */
  hasNumber(number: unknown): boolean {
    return this.wasScanned && number === this.number;
  }

  /** A mask of the port's bits that are named outputs. */
  namedBits(slave: number, port: number, isChosen: (output: OutputSettings) => boolean = () => true): number {
    const offset = this.slaves.get(slave)?.outputs.indexOf(port);
    return this.card.settings.outputs
      .filter((output) => output.ring === this.index && output.slave === slave && isChosen(output))
      .reduce((mask, { bit = 0 }) => (bit >> 3 === offset ? mask | (1 << (bit % 8)) : mask), 0);
  }

  /** Starts the ring unless it is already running. */
  open(baudRate = this.baudRate): void {
    if (this.slaves.size === 0) this.findSlaves(baudRate);
    else if (baudRate !== this.baudRate) {
      const text = phrase("io.otherBaudRate", { current: this.baudRate, requested: baudRate });
      throw this.error("INVALID_INPUT", text);
    }
  }

  digitalSlave(address: number): Slave {
    const slave = this.slaves.get(address);
    if (slave?.digital) return slave;
    if (slave) {
      const text = phrase("io.slaveNotDigital", {
        slave: address,
        type: slave.type.toString(16).toUpperCase(),
      });
      throw this.error("NOT_SUPPORTED", text);
    }
    const found = [...this.slaves.keys()].join(", ");
    const key = found ? "io.noSuchSlave" : "io.noSlaves";
    throw this.error("INVALID_INPUT", phrase(key, { slave: address, baudRate: this.baudRate, found }));
  }

  read(slave: number, port: number): number {
    return this.call(slave, () => this.card.library.mnet_io_input(this.number, slave, port));
  }

  /** A lost slave causes no error, and its ports keep their last data. Only the ring's status shows the loss. */
  requireHealthy(slave: number): void {
    const status = this.call(slave, () => this.status);
    if (status === COM_STATUS.healthy) return;
    const key = status === COM_STATUS.stopped ? "io.ringStopped" : "io.slaveLost";
    throw this.error("LIBRARY_ERROR", phrase(key, { slave }), {
      code: status,
      name: "ComStatus",
      function: "_mnet_get_com_status",
    });
  }

  /** Sets the bits of `mask`, and their safe values where those are given. */
  write(slave: number, port: number, mask: number, bits: number, safeBits?: number): void {
    const key = `${slave} ${port}`;
    const output = this.outputs.get(key) ?? { slave, port, value: 0, safe: 0 };
    // If the calls below fail, a later scan of the ring must not switch these bits on again.
    output.value &= ~mask | bits;
    // The port is read first, so that bits which a raw call set stay as they are.
    const value = merged(mask === 0xff ? 0 : this.read(slave, port), mask, bits);
    this.outputs.set(key, output);
    this.card.safeOutputs.set(`ring ${this.index} ${key}`, () => {
      // A named output's `offAt` outranks the safe value.
      output.value = merged(output.safe, this.namedBits(slave, port), output.value);
      this.card.library.mnet_io_output(this.number, slave, port, output.value);
    });
    if (safeBits !== undefined) output.safe = merged(output.safe, mask, safeBits);
    this.call(slave, () => this.card.library.mnet_io_output(this.number, slave, port, value));
    output.value = value;
  }

  private get status(): number {
    return this.card.library.mnet_get_com_status(this.number);
  }

  private get hasKeptOutputs(): boolean {
    return this.card.settings.outputs.some(
      (output) => output.slave !== undefined && output.ring === this.index && isKept(output),
    );
  }

  /** An earlier process left the ring running. A reset would open a clamp, so only the other outputs are cleared. */
  private takeOverOutputs(): void {
    for (const { slave, outputs } of this.slaves.values())
      for (const port of outputs)
        ignoringErrors(() => this.write(slave, port, 0xff & ~this.namedBits(slave, port, isKept), 0));
  }

  /**
   * A ring scan sleeps for 100 ms in the library. The card's queue would run empty, and the path would stop
   * abruptly.
   */
  private requireNoBlend(): void {
    if (!this.card.axes.some((axis) => axis.moving && axis.coupling === "chain")) return;
    throw this.error("BUSY", phrase("io.scanDuringPath"));
  }

  private sendOutputs(): void {
    for (const { slave, port, value } of this.outputs.values()) {
      // One slave that does not answer must not keep the other slaves from getting their values.
      ignoringErrors(() => this.card.library.mnet_io_output(this.number, slave, port, value));
    }
  }

  private call<Result>(slave: number, action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      const { code, text, cause } = MotionError.from(error).about(phrase("io.prefixSlave", { slave }));
      throw this.error(code, text, cause);
    }
  }

  private activeAddresses(): number[] {
    try {
      const table = this.card.library.mnet_get_ring_active_table(this.number);
      const addresses = Array.from({ length: RING_ADDRESSES }, (_, address) => address);
      return addresses.filter((address) => ((table[address >> 5] ?? 0) >>> (address % 32)) & 1);
    } catch (error) {
      if (error instanceof LibraryError && error.codeName === "FailGetDeviceTable") return [];
      throw error;
    }
  }

  private identify(slave: number): Slave {
    const type = this.card.library.mnet_get_slave_type(this.number, slave);
    const ports = portsOfType(type);
    return { ring: this.index, slave, type, digital: ports !== undefined, inputs: [], outputs: [], ...ports };
  }
}

/** The rings are left running when the card closes: only a running ring delivers the safe values. */
export class MotionnetRings {
  /** How many watches read a slave in each scan. */
  watches = 0;
  private rings: readonly MotionnetRing[] | undefined;
  private firstNumber: number | undefined;

  constructor(private readonly card: Card) {}

  all(): readonly MotionnetRing[] {
    const { card } = this;
    const makeRing = (_: unknown, index: number): MotionnetRing =>
      new MotionnetRing(card, index, () => this.link());
    const rings = (this.rings ??= Array.from({ length: card.model.rings }, makeRing));
    if (rings.length > 0) return rings;
    throw card.error("NOT_SUPPORTED", phrase("io.noMotionnet", { model: card.model.name }));
  }

  /** The ring that the library knows by this number, if it is one of this card. */
  withNumber(number: unknown): MotionnetRing | undefined {
    return this.rings?.find((ring) => ring.hasNumber(number));
  }

  ring(index: number): MotionnetRing {
    const ring = this.all()[index];
    if (ring) return ring;
    const { card } = this;
    throw card.error("NOT_SUPPORTED", phrase("io.noSuchRing", { model: card.model.name, ring: index }));
  }

  private link(): number {
    const { library, cardNo } = this.card;
    if (this.firstNumber === undefined) library.open_mnet(cardNo);
    return (this.firstNumber ??= library.get_start_ring_num(cardNo));
  }
}
