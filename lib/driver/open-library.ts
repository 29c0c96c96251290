// Loads a library with what it depends on, and says why when that fails.
import { basename, dirname, join } from "node:path";
import { archText, type BinaryFile } from "./binary-file";
import { driverText, LibraryLoadError, messageOf } from "./errors";
import { kernel32, loadNative, type NativeLibrary } from "./koffi";
import { inspectLibrary, isFile } from "./library-file";

/** How glibc, musl and macOS name a dependency that they cannot find. */
const NOT_FOUND = [
  /library: (.+?): cannot open shared object/,
  /Error loading shared library (.+?): No such file/,
  /Library not loaded: (.+)/,
];
const VISUAL_CPP = /^(msvc[pr]|vcruntime|mfc)\d/i;

/** Held for the life of the process: koffi unloads a library that nothing refers to. */
const loaded = new Map<string, NativeLibrary>();

function load(path: string): NativeLibrary {
  const library = loaded.get(path) ?? loadNative(path);
  loaded.set(path, library);
  return library;
}

function canLoad(name: string): boolean {
  try {
    loadNative(name);
    return true;
  } catch {
    return false;
  }
}

function loadFailure(path: string, missing: readonly string[], cause: unknown): LibraryLoadError {
  if (missing.length === 0)
    return new LibraryLoadError(driverText("loadFailed", { path, cause: messageOf(cause) }));
  const problem = missing.some((name) => VISUAL_CPP.test(name)) ? "needsVisualCpp" : "needsDependency";
  const files = missing.join(", ");
  return new LibraryLoadError(driverText(problem, { path, files, arch: archText(process.arch) }));
}

/** Windows does not say which DLL it missed, so each import is tried, and the imports of DLLs in `folder` too. */
function missingImports(file: BinaryFile, folder: string, seen = new Set<string>()): string[] {
  return (file.imports ?? []).flatMap((name) => {
    if (seen.has(name.toLowerCase()) || canLoad(name)) return [];
    seen.add(name.toLowerCase());
    try {
      const deeper = missingImports(inspectLibrary(join(folder, name), "win32"), folder, seen);
      return deeper.length > 0 ? deeper : [name];
    } catch {
      return [name];
    }
  });
}

function openOnWindows(path: string, file: BinaryFile): NativeLibrary {
  // This also serves the DLLs that the library loads later by name, as it does for Motionnet.
  kernel32("SetDllDirectoryW", "int", ["str16"])(dirname(path));
  try {
    return load(path);
  } catch (error) {
    throw loadFailure(path, missingImports(file, dirname(path)), error);
  }
}

/** The loader does not look beside a library, but it takes a dependency that is loaded already. */
function openElsewhere(path: string, tried = new Set([path])): NativeLibrary {
  try {
    return load(path);
  } catch (error) {
    const missing = NOT_FOUND.map((pattern) => pattern.exec(messageOf(error))?.[1]).find(Boolean);
    if (missing === undefined) throw loadFailure(path, [], error);
    const beside = join(dirname(path), basename(missing));
    if (tried.has(beside) || !isFile(beside)) throw loadFailure(path, [missing], error);
    openElsewhere(beside, tried.add(beside));
    return openElsewhere(path, tried);
  }
}

/** `path` is absolute. Throws a LibraryLoadError. */
export function openLibrary(path: string): NativeLibrary {
  const file = inspectLibrary(path, process.platform);
  if (file.arch !== undefined && file.arch !== process.arch) {
    throw new LibraryLoadError(
      driverText("wrongArch", { path, arch: archText(file.arch), nodeArch: archText(process.arch) }),
    );
  }
  return process.platform === "win32" ? openOnWindows(path, file) : openElsewhere(path);
}
