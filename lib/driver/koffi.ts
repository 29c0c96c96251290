import { createRequire } from "node:module";
import type * as Koffi from "koffi";

export type NativeLibrary = Koffi.IKoffiLib;
export type NativeFunction = ((...args: unknown[]) => number) & { async(...args: unknown[]): void };

/** koffi is native code. It loads only here, so that importing this folder is safe in Node-RED's process. */
export function loadNative(path: string): NativeLibrary {
  return (createRequire(__filename)("koffi") as typeof Koffi).load(path);
}

/** Only 32-bit Windows tells stdcall from other conventions; koffi ignores it elsewhere. */
export function stdcall(
  library: NativeLibrary,
  symbol: string,
  result: string,
  parameters: string[],
): NativeFunction {
  return library.func("__stdcall", symbol, result, parameters);
}

export function kernel32(symbol: string, result: string, parameters: string[]): NativeFunction {
  return stdcall(loadNative("kernel32.dll"), symbol, result, parameters);
}
