// The frames between forward.c and the server, all little-endian.
// A request: u32 its size, u32 process id, u16 row in the fixture, f64 time or 0, then the inputs.
// An array or a text is a u32 count of bytes and those bytes.
// A reply: i16 result, i16 whether to crash, and on success the outputs.
import type { Socket } from "node:net";
import { PROTOTYPES } from "./prototypes";
import type { CParameter, Prototype } from "./prototypes";

const NULL_POINTER = 0xffff_ffff;
const HEADER_BYTES = 18;
const NUMBERS = {
  u8: [1, "UInt8"],
  u16: [2, "UInt16LE"],
  i16: [2, "Int16LE"],
  u32: [4, "UInt32LE"],
  i32: [4, "Int32LE"],
  f32: [4, "FloatLE"],
  f64: [8, "DoubleLE"],
  str: [1, "UInt8"],
} as const;

export interface Request {
  prototype: Prototype;
  pid: number;
  time: number;
  inputs: unknown[];
}

export interface Reply {
  result?: number;
  /** In the order of the prototype. */
  outputs?: (number | number[])[];
  crash?: boolean;
}

/** The clock of the log, in milliseconds. All processes share it. */
export const now = () => Number(process.hrtime.bigint()) / 1e6;

function decode(frame: Buffer): Request {
  const prototype = PROTOTYPES[frame.readUInt16LE(8)];
  let offset = HEADER_BYTES;
  const take = (bytes: number) => (offset += bytes) - bytes;
  const read = ({ type, length }: CParameter) => {
    const [size, kind] = NUMBERS[type];
    const number = () => frame[`read${kind}`](take(size));
    if (type !== "str" && !length) return number();
    const bytes = frame.readUInt32LE(take(4));
    if (bytes === NULL_POINTER) return null;
    if (type === "str") return frame.toString("utf8", take(bytes), offset);
    return Array.from({ length: bytes / size }, number);
  };
  const time = frame.readDoubleLE(10) || now();
  return { prototype, pid: frame.readUInt32LE(4), time, inputs: prototype.inputs.map(read) };
}

export function encodeReply(prototype: Prototype, { result = 0, outputs = [], crash }: Reply) {
  const header = Buffer.alloc(4);
  header.writeInt16LE(result, 0);
  header.writeInt16LE(crash ? 1 : 0, 2);
  if (result < 0 || crash) return header;
  const blocks = prototype.outputs.map(({ type, length = 1 }, index) => {
    const [size, kind] = NUMBERS[type];
    const block = Buffer.alloc(size * Number(length));
    [outputs[index] ?? []].flat().forEach((value, place) => block[`write${kind}`](value, place * size));
    return block;
  });
  return Buffer.concat([header, ...blocks]);
}

/** A thread waits for each reply, so a socket never holds more than one request. */
export function onRequest(socket: Socket, handle: (request: Request) => void) {
  let held: Buffer | undefined;
  socket.on("data", (chunk: Buffer) => {
    const frame = held ? Buffer.concat([held, chunk]) : chunk;
    const whole = frame.length >= HEADER_BYTES && frame.length >= frame.readUInt32LE(0);
    held = whole ? undefined : frame;
    if (whole) handle(decode(frame));
  });
}
