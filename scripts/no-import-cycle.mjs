// An ESLint rule against import cycles. import-x/no-cycle would let a cycle of type imports pass.
import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import ts from "typescript";

/** @type {Map<string, string[]>} */
const importsByFile = new Map();

/** @type {(file: string, specifier: string) => string[]} */
const resolveImport = (file, specifier) =>
  [".ts", "/index.ts"]
    .map((ending) => resolve(dirname(file), specifier + ending))
    .filter((path) => specifier.startsWith(".") && existsSync(path));

/** @type {(file: string) => string[]} */
function importsOf(file) {
  const imports =
    importsByFile.get(file) ??
    ts
      .preProcessFile(readFileSync(file, "utf8"))
      .importedFiles.flatMap(({ fileName }) => resolveImport(file, fileName));
  importsByFile.set(file, imports);
  return imports;
}

/** @type {import("eslint").Rule.RuleModule} */
export const noImportCycle = {
  create: (context) => ({
    Program(node) {
      const ways = new Map(importsOf(context.filename).map((file) => [file, [file]]));
      for (const [file, way] of ways) {
        for (const next of importsOf(file)) if (!ways.has(next)) ways.set(next, [...way, next]);
      }
      const cycle = ways.get(context.filename)?.map((file) => basename(file));
      if (cycle) context.report({ node, message: `Import cycle: ${cycle.join(" -> ")}` });
    },
  }),
};
