// All that Node-RED can ask of a card. Requests, results and notices are plain JSON.
import type { ErrorData } from "./errors";
import type { CardEvent } from "./events";
import type { MachineOutcome, MachineRequest, MachineStatus } from "./machine";
import type { Outcome } from "./outcome";
import type { RecordEntry } from "./record";
import type * as Axis from "./requests/axis";
import type * as Compare from "./requests/compare";
import type { WatchEventsRequest } from "./requests/events";
import type * as Io from "./requests/io";
import type { IoNotice, IoRequest, IoValues, SimulateInputRequest } from "./requests/named-io";
import type * as Path from "./requests/path";
import type * as Simulator from "./requests/simulator";
import type { CardStatus, WatchStatusRequest } from "./status";

/** A notice is a message that an operation sends before its result. */
interface Signature<Request, Result = Outcome, Notice = never> {
  request: Request;
  result: Result;
  notice: Notice;
}

/** Sends notices until its sender leaves. */
type Subscription<Request, Notice> = Signature<Request, void, Notice>;

interface Operations {
  axis: Signature<Axis.AxisRequest>;
  home: Signature<Axis.HomeRequest>;
  move: Signature<Axis.MoveRequest>;
  goToPoint: Signature<Axis.PointRequest>;
  /** Refused unless the axes are homed and at rest. */
  positionsAtRest: Signature<{ axis: string[] }>;
  velocity: Signature<Axis.VelocityRequest>;
  jog: Signature<Axis.JogRequest, Axis.JogOutcome>;
  stop: Signature<Axis.StopRequest>;
  call: Signature<Axis.CallRequest, Axis.CallResult>;
  /** Always fails with the error. It tells the machine of a command that its node has refused. */
  refuse: Signature<Axis.RefusalRequest>;

  machine: Signature<MachineRequest, MachineOutcome>;
  readMachine: Signature<object, MachineStatus>;
  /** While a node holds this, only the machine's own `reset` ends a stop. */
  controlMachine: Subscription<object, never>;

  interpolate: Signature<Path.InterpolateRequest>;
  runPath: Signature<Path.PathAxes & Path.ProgramRequest, Outcome, Path.PathNotice>;
  checkPath: Signature<Path.PathAxes & Path.PathSettings, Path.PathReport | Outcome, Path.LoadNotice>;
  loadPath: Signature<Path.Chunk, boolean>;
  pausePath: Signature<{ axis?: string[] }>;
  resumePath: Signature<{ axis?: string[] }>;

  armCompare: Signature<Compare.ArmRequest, Compare.CompareReport | Outcome, Compare.CompareNotice>;
  loadPositions: Signature<Compare.PositionsPart>;
  compareStatus: Signature<Compare.SelectionRequest, Compare.CompareStatus>;
  cancelCompare: Signature<Compare.SelectionRequest>;
  forceTrigger: Signature<Compare.PulseShape & { channel: number }>;

  io: Signature<IoRequest>;
  readIo: Signature<object, IoValues>;
  watchIo: Subscription<object, IoNotice>;
  readGpio: Signature<Io.ReadGpioRequest, boolean | number>;
  setGpio: Signature<Io.SetGpioRequest, Io.GpioOutcome>;
  readLatch: Signature<Io.LatchRequest, number>;
  captureLatch: Signature<Io.CaptureRequest, Io.Captured, Io.CaptureNotice>;
  scanRings: Signature<Pick<Io.SlaveRequest, "ring" | "baudRate">, Io.Slave[]>;
  readSlave: Signature<Io.SlaveRequest, Io.SlaveValue>;
  writeSlave: Signature<Io.WriteRequest>;
  watchSlave: Subscription<Io.SlaveRequest, Io.SlaveNotice>;
  license: Signature<Io.LicenseRequest, string | boolean>;

  status: Signature<{ axis: string[] }, CardStatus>;
  watchStatus: Subscription<WatchStatusRequest, CardStatus>;
  watchFaults: Subscription<object, ErrorData>;
  watchEvents: Subscription<WatchEventsRequest, CardEvent>;
  recorder: Signature<object, RecordEntry[]>;

  simulate: Signature<Simulator.SimulateRequest>;
  simulateInput: Signature<SimulateInputRequest>;
  forcedSignals: Signature<object, Simulator.ForcedSignals>;
  simulatedOutputs: Signature<object, Simulator.SimulatedOutputs>;
  simulatedTriggers: Signature<object, { triggers: Simulator.SimulatedTrigger[]; lost: number }>;
}

export type Operation = keyof Operations;
export type RequestOf<Name extends Operation> = Operations[Name]["request"];
export type ResultOf<Name extends Operation> = Operations[Name]["result"];
export type NoticeOf<Name extends Operation> = Operations[Name]["notice"];
