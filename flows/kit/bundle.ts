// Turns source files into the texts that a Function node and a ui-template hold.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { ROOT } from "../../scripts/manifest";
import type { Draft } from "./sheet";

function bundle(contents: string): string {
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: join(ROOT, "flows"), sourcefile: "start" },
    absWorkingDir: ROOT,
    bundle: true,
    write: false,
    format: "esm",
    // Dashboard parses a template's script and prints it again, and knows no later syntax.
    target: "es2019",
    supported: { "optional-chain": true },
    charset: "utf8",
  });
  return outputFiles.map(({ text }) => text).join("");
}

function read(file: string): string {
  return readFileSync(join(ROOT, "flows", file), "utf8").replaceAll("\r\n", "\n");
}

/** Its state lives in a closure, as a context store might keep it over a restart. */
export function functionNode(name: string, file: string, outputs: readonly string[]): Draft {
  const returned = outputs.map((output) => `sent.${output}`).join(", ");
  return {
    type: "function",
    name,
    initialize: bundle(`import { create } from "./${file}"; globalThis.handle = create(env);`),
    func: `// The code is under "On Start".\nconst sent = globalThis.handle(msg);\nreturn [${returned}];\n`,
    finalize: "",
    libs: [],
    timeout: 0,
    noerr: 0,
    outputs: outputs.length,
    outputLabels: outputs,
  };
}

/** The folder holds view.html, view.css and view.ts. */
export function templateText(folder: string): string {
  const script = bundle(`import { setup } from "./${folder}/view"; shown = setup(self);`);
  return [
    `<template>\n${read(`${folder}/view.html`)}</template>`,
    `<script>\nexport default { data() {\nconst self = this;\nlet shown;\n${script}return shown;\n} };\n</script>`,
    `<style>\n${read("panel/shared/panel.css")}${read(`${folder}/view.css`)}</style>\n`,
  ].join("\n");
}
