// A simulated card on a manual clock, opened as the manual asks.
import assert from "node:assert/strict";
import { checkedLibrary, type Backend, type Calls } from "../../lib/driver/library";
import type { CardOptions } from "../../lib/simulator/card";
import type { AxisMachine } from "../../lib/simulator/machine";
import { ManualClock } from "../../lib/simulator/manual-clock";
import { Simulator } from "../../lib/simulator/simulator";

// The card's bits, written out so that the tests do not share the product's tables.
export const IO = {
  ready: 0x1,
  alarm: 0x2,
  positiveLimit: 0x4,
  negativeLimit: 0x8,
  home: 0x10,
  direction: 0x20,
  emergency: 0x40,
  erc: 0x100,
  index: 0x200,
  latch: 0x800,
  slowDown: 0x1000,
  inPosition: 0x2000,
  servoOn: 0x4000,
  alarmReset: 0x8000,
};
export const CAUSE = {
  positiveSoftLimit: 0x1,
  negativeSoftLimit: 0x2,
  comparator: 0x8,
  positiveLimit: 0x20,
  negativeLimit: 0x40,
  alarm: 0x80,
  emergency: 0x200,
  slowDown: 0x400,
  badData: 0x1000,
  partner: 0x2000,
};
export const ERROR = {
  cardNumberRepeated: { code: -14803 },
  cardNotExist: { code: -14804 },
  notInitialised: { code: -14805 },
  openMnetFailed: { code: -14807 },
  invalidCard: { code: -14808 },
  invalidAxis: { code: -14809 },
  parameter: (position: number) => ({ code: -14809 - position }),
  slowDownPoint: { code: -14822 },
  threePoints: { code: -14823 },
  centre: { code: -14824 },
  bufferFull: { code: -14825 },
  notStopped: { code: -14826 },
  obsolete: { code: -14827 },
  notSupported: { code: -14830 },
  table: { code: -14831 },
  file: { code: -14833 },
  setInterrupt: { code: -14834 },
  waitFailed: { code: -14835 },
  waitTimeout: { code: -14836 },
  invalidRing: { code: -2 },
  slaveTimeout: { code: -9 },
  invalidPort: { code: -113 },
  unknownSlave: { code: -152 },
};

export const CARD = 3;

type Bound<Address extends unknown[]> = {
  [Name in keyof Calls]: Calls[Name] extends (...inputs: [...Address, ...infer Rest]) => infer Result
    ? (...rest: Rest) => Result
    : never;
};

/** `machine` lays out every axis alike. */
export type BenchOptions = Partial<CardOptions> & { machine?: Partial<AxisMachine> };

export function openBench(options: BenchOptions = {}, wrap = (backend: Backend) => backend) {
  const clock = new ManualClock();
  const simulator = new Simulator();
  const axes = Object.fromEntries([0, 1, 2, 3, 4, 5, 6, 7].map((index) => [index, options.machine ?? {}]));
  const card = simulator.addCard({ cardNo: CARD, model: "PCE-M114GM", clock, axes, ...options });
  const library = checkedLibrary(wrap(simulator.backend));
  const bind = <Address extends number[]>(...address: Address) =>
    new Proxy({} as Bound<Address>, {
      get:
        (_, name) =>
        (...rest) =>
          library[name](...address, ...rest),
    });
  const axis = (index: number) => bind<[number, number]>(CARD, index);
  library.open();
  library.initial(CARD);
  for (const { index } of card.axes) {
    const port = axis(index);
    // The standard machine: every signal is active low, with pulse and direction, and an x4 encoder.
    port.set_alm(0, 0);
    port.set_erc(0, 0);
    port.set_sd(0, 0, 0, 0);
    port.set_ltc_logic(0);
    port.set_home_config(0, 0, 0, 0, 0);
    port.set_pls_outmode(0);
    port.set_pls_iptmode(2, 0);
    port.set_servo(1);
  }

  /** Reads an axis each millisecond until it is at rest. Gives the time taken and the states on the way. */
  function finish(index = 0, eachScan = () => {}) {
    const states: number[] = [];
    for (let time = 0; time < 60_000; time++, clock.advance(1)) {
      const state = library.motion_done(CARD, index);
      eachScan();
      if (state === 0) return { time, states };
      if (state !== states.at(-1)) states.push(state);
    }
    assert.fail(`Axis ${index} did not come to rest.`);
  }

  return {
    simulator,
    library,
    card,
    clock,
    /** The library's functions, with the card given. */
    board: bind<[number]>(CARD),
    /** The same, with the card and an axis given. */
    axis,
    x: axis(0),
    y: axis(1),
    z: axis(2),
    finish,
    wait: (milliseconds: number) => clock.advance(milliseconds),
    shows: (signal: keyof typeof IO, index = 0) => (library.get_io_status(CARD, index) & IO[signal]) !== 0,
  };
}

export type Bench = ReturnType<typeof openBench>;

/** A test that is handed its bench, so that it can be run again with a function of the library left out. */
export type Story = (open: (options?: BenchOptions) => Bench) => void | Promise<void>;
export type Stories = Record<string, Story>;

export function near(actual: number, expected: number, tolerance = 1) {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not ${expected} ± ${tolerance}`);
}

/** From rest to 10,000 pulses a second and back, in 0.2 s and 1,000 pulses each. */
export const RAMPS = [0, 10_000, 0.2, 0.2] as const;
/** Ramps that the chip need not round: 76,800 pulses/s² for 250 ms and 2,600 pulses, up to 20 pulses a millisecond. */
export const EXACT = [800, 20_000, 0.25, 0.25] as const;
/** 10 pulses a millisecond from the first pulse to the last. */
export const STEADY = [10_000, 10_000, 0, 0] as const;
