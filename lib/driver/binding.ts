// TPM's library behind the Backend interface. Every call is made from the function table.
import { dirname, join, resolve } from "node:path";
import { ansiPath } from "./ansi-path";
import { bitsOf } from "./binary-file";
import { driverText, LibraryError, LibraryLoadError } from "./errors";
import { FUNCTIONS, isMotionnet, symbolOf, type FunctionName } from "./functions";
import { stdcall, type NativeFunction, type NativeLibrary } from "./koffi";
import type { Backend, UntypedCall } from "./library";
import { fileNamesOf, isFile } from "./library-file";
import { openLibrary } from "./open-library";
import { inputsOf, outputsOf, type FunctionSpec, type Parameter } from "./parameters";

const C_TYPES = {
  u8: { name: "uint8_t", List: Uint8Array },
  u16: { name: "uint16_t", List: Uint16Array },
  i16: { name: "int16_t", List: Int16Array },
  u32: { name: "uint32_t", List: Uint32Array },
  i32: { name: "int32_t", List: Int32Array },
  f32: { name: "float", List: Float32Array },
  f64: { name: "double", List: Float64Array },
  str: { name: "void *", List: Uint8Array },
} as const;

/** Room after an output, so that a build which writes a wider type than we know harms nothing. */
const SPARE_ELEMENTS = 8;

function nativeType({ type, direction, length }: Parameter): string {
  return direction === "out" || length !== undefined ? "void *" : C_TYPES[type].name;
}

function toNative({ type, length }: Parameter, value: unknown): unknown {
  if (type === "str") return ansiPath(value as string);
  return length === undefined || value === null ? value : new C_TYPES[type].List(value as number[]);
}

function takesTwoNumbers(inputs: readonly Parameter[]): boolean {
  return inputs.length === 2 && inputs.every((input) => nativeType(input) !== "void *");
}

/** A faster `blockingCall` for what the scan reads: it takes a card and an axis, and gives one number. */
function axisRead(native: NativeFunction, symbol: string, output?: Record<number, number>): UntypedCall {
  return (card, axis) => {
    if (output) output[0] = 0;
    const result = output ? native(card, axis, output) : native(card, axis);
    if (result < 0) throw new LibraryError(result, symbol);
    return output ? output[0] : result;
  };
}

/** Each output has one buffer for all calls, since the scan makes thousands of them a second. */
function blockingCall(native: NativeFunction, spec: FunctionSpec, symbol: string): UntypedCall {
  const inputs = inputsOf(spec);
  const outputs = outputsOf(spec).map(({ name, type, length }) => {
    const buffer = new C_TYPES[type].List(Number(length ?? 1) + SPARE_ELEMENTS);
    const read = (): unknown => (length === undefined ? buffer[0] : [...buffer.subarray(0, Number(length))]);
    return { name, buffer, read };
  });
  const [single] = outputs.length === 1 && outputsOf(spec)[0]?.length === undefined ? outputs : [];
  if (takesTwoNumbers(inputs) && (single || spec.returns === "value"))
    return axisRead(native, symbol, single?.buffer);
  // In every prototype the outputs come last.
  const args: unknown[] = [...inputs.map(() => 0), ...outputs.map(({ buffer }) => buffer)];
  return (...values) => {
    let index = 0;
    for (const input of inputs) args[index] = toNative(input, values[index++]);
    for (const { buffer } of outputs) buffer.fill(0);
    const result = native(...args);
    if (result < 0) throw new LibraryError(result, symbol);
    if (spec.returns === "value") return result;
    if (outputs.length <= 1) return outputs[0]?.read();
    return Object.fromEntries(outputs.map(({ name, read }) => [name, read()]));
  };
}

function offThreadCall(native: NativeFunction, symbol: string): UntypedCall {
  return (...values) =>
    new Promise<void>((done, fail) => {
      native.async(...values, (error: Error | null, result: number) => {
        if (error || result < 0) fail(error ?? new LibraryError(result, symbol));
        else done();
      });
    });
}

function bind(library: NativeLibrary, name: FunctionName): UntypedCall | undefined {
  const spec: FunctionSpec = FUNCTIONS[name];
  const symbol = symbolOf(name);
  let native: NativeFunction;
  try {
    native = stdcall(library, symbol, "int16_t", spec.parameters.map(nativeType));
  } catch (error) {
    if (error instanceof Error && error.message.startsWith("Cannot find function")) return undefined;
    throw error;
  }
  return name === "int_wait" ? offThreadCall(native, symbol) : blockingCall(native, spec, symbol);
}

function bindMotionnet(folder: string, name: FunctionName): UntypedCall | undefined {
  const names = fileNamesOf("MNet", process.platform, bitsOf(process.arch));
  const path = names.map((file) => join(folder, file)).find(isFile);
  try {
    return path === undefined ? undefined : bind(openLibrary(path), name);
  } catch (error) {
    // Asking whether a function exists must not throw; the error is thrown when the function is called.
    return () => {
      throw error;
    };
  }
}

/** Loads the library, or throws a LibraryLoadError. Never call it in Node-RED's process. */
export function loadBinding(path: string): Backend {
  const file = resolve(path);
  const library = openLibrary(file);
  if (!bind(library, "open")) {
    throw new LibraryLoadError(driverText("wrongCard", { path: file, symbol: symbolOf("open") }));
  }
  const find = (name: FunctionName): UntypedCall | undefined =>
    bind(library, name) ?? (isMotionnet(name) ? bindMotionnet(dirname(file), name) : undefined);
  return find as Backend;
}
