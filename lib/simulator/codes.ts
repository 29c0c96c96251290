// Reading the library's arguments, and refusing them with its codes.
import { codeOf, LibraryError, parameterCode, type LibraryErrorName } from "../driver/errors";

export function refuse(name: LibraryErrorName): never {
  throw new LibraryError(codeOf(name));
}

/** `position` counts the function's parameters from 1. */
export function refuseParameter(position: number): never {
  throw new LibraryError(parameterCode(position));
}

/** The name that a value table gives to the code in a parameter. */
export function decode<Name extends string>(
  table: Readonly<Record<Name, number>>,
  code: number,
  position: number,
): Name {
  return (Object.keys(table) as Name[]).find((name) => table[name] === code) ?? refuseParameter(position);
}
