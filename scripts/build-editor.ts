// Builds the files that Node-RED looks for beside a node's runtime: its HTML, its locale files and its icon.
// A node's folder holds editor.ts, strings.json and help.html, and may hold style.css, template.html and
// editor/. Its icon is icons/<type>.svg.
//
// All editor code and CSS go into the plugin's HTML, once. A node's HTML only registers its type from there.
// At page load, Node-RED runs plugins before nodes. After an install from the palette they arrive in any
// order, so a jQuery Deferred passes the definitions on. Unlike a promise, a resolved Deferred calls back at
// once, so the types are registered before Node-RED imports the flows.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { build, type Plugin } from "esbuild";
import { NODES, PLUGIN, ROOT } from "./manifest";

const SHARED = "nodes/shared";
const LOCALE = "locales/en-US";
const ENTRIES = [...NODES, PLUGIN];

/** The runtime puts these texts into words before the editor gets them, so the bundle leaves them out. */
const RUNTIME_TEXTS = ["compare", "gcode", "sidebar"];

const withoutRuntimeTexts: Plugin = {
  name: "without-runtime-texts",
  setup(builder) {
    const filter = new RegExp(`texts[\\\\/](${RUNTIME_TEXTS.join("|")})\\.ts$`);
    builder.onLoad({ filter }, ({ path }) => ({
      contents: `export const ${basename(path, ".ts").toUpperCase()}_TEXTS = {};`,
    }));
  },
};

function requireNoRuntimeText(code: string): void {
  const key = new RegExp(`["\`](${RUNTIME_TEXTS.join("|")})\\.[\\w.$]+`).exec(code)?.[0].slice(1);
  if (key) throw new Error(`The editor uses the text ${key}. Take its file out of RUNTIME_TEXTS.`);
}

function exists(file: string): boolean {
  return existsSync(join(ROOT, file));
}

function read(file: string): string {
  if (!exists(file)) throw new Error(`${file} is missing. Add it.`);
  return readFileSync(join(ROOT, file), "utf8");
}

function write(file: string, content: string): void {
  const path = join(ROOT, "dist", file);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

function readStrings(folder: string): object {
  const text = read(`${folder}/strings.json`);
  try {
    return JSON.parse(text) as object;
  } catch (error) {
    throw new Error(`${folder}/strings.json is not JSON: ${String(error)}`, { cause: error });
  }
}

/** `<!-- include foo -->` stands for the shared paragraphs in help/foo.html. */
function help(folder: string): string {
  return read(`${folder}/help.html`).replace(/<!-- include ([\w-]+) -->/g, (_comment, name: string) =>
    read(`${SHARED}/help/${name}.html`),
  );
}

/** The result starts with the licences of the bundled packages, which must go with every copy. */
async function bundle(loader: "js" | "css", lines: string[]): Promise<string> {
  const { outputFiles, metafile } = await build({
    stdin: { contents: lines.join("\n"), loader, resolveDir: ROOT },
    absWorkingDir: ROOT,
    ...(loader === "js" && { format: "iife", globalName: "bundle", target: "es2022" }),
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
    plugins: [withoutRuntimeTexts],
    logLevel: "silent",
  });
  const packages = Object.keys(metafile.inputs).flatMap((file) => /^.*node_modules\/[^/]+/.exec(file) ?? []);
  const licence = (path: string): string => `/*! ${basename(path)}\n${read(`${path}/LICENSE`)}*/\n`;
  return [...[...new Set(packages)].map(licence), ...outputFiles.map(({ text }) => text)].join("");
}

function script(code: string): string {
  return `<script type="text/javascript">${code}</script>\n`;
}

function htmlBlock(attribute: string, type: string, html: string): string {
  return `<script type="text/html" ${attribute}="${type}">\n${html}</script>\n`;
}

export async function buildEditor(): Promise<void> {
  const styles = [`${SHARED}/editor/style.css`, ...ENTRIES.map(({ folder }) => `${folder}/style.css`)];
  const imports = styles.filter(exists).map((file) => `@import "./${file}";`);
  const exports = ENTRIES.map((one) => `export { default as "${one.type}" } from "./${one.folder}/editor";`);
  const [css, code] = await Promise.all([bundle("css", imports), bundle("js", exports)]);
  requireNoRuntimeText(code);
  // The hash keeps two builds apart in a page that stays open while the package is reinstalled.
  const hash = createHash("sha256").update(code).digest("hex").slice(0, 8);
  const deferred = `(window.m114Editor_${hash} ??= $.Deferred())`;
  const register = (call: string, type: string): string =>
    script(`${deferred}.done((bundle) => ${call}("${type}", bundle["${type}"]));`);

  const assets = `<style>${css}</style>\n${script(`(() => {${code}${deferred}.resolve(bundle);})();`)}`;
  const sharedStrings = { shared: readStrings(SHARED), ...readStrings(PLUGIN.folder) };
  write(`${PLUGIN.folder}/node.html`, assets + register("RED.plugins.registerPlugin", PLUGIN.type));
  write(`${PLUGIN.folder}/${LOCALE}/node.json`, JSON.stringify(sharedStrings));

  for (const { type, folder } of NODES) {
    const templateFolder = exists(`${folder}/template.html`) ? folder : `${SHARED}/editor`;
    const template = htmlBlock("data-template-name", type, read(`${templateFolder}/template.html`));
    write(`${folder}/node.html`, register("RED.nodes.registerType", type) + template);
    write(`${folder}/${LOCALE}/node.html`, htmlBlock("data-help-name", type, help(folder)));
    write(`${folder}/${LOCALE}/node.json`, JSON.stringify(readStrings(folder)));
    write(`${folder}/icons/${type}.svg`, read(`icons/${type}.svg`));
  }
}
