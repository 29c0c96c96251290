// Makes what Node-RED looks for beside a node's runtime: its html, its locale files and its icon.
// A node's folder holds editor.ts, strings.json and help.html, and may hold style.css, template.html and
// editor/. Its icon is icons/<type>.svg.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { build } from "esbuild";
import type { Metafile } from "esbuild";
import { ROOT } from "./manifest";
import type { Entry } from "./manifest";

const SHARED = "nodes/shared";
const LOCALE = "locales/en-US";

interface Strings {
  [key: string]: string | Strings;
}

function read(file: string): string {
  if (!existsSync(join(ROOT, file))) throw new Error(`${file} is missing. Add it.`);
  return readFileSync(join(ROOT, file), "utf8");
}

function readIfThere(file: string): string | undefined {
  return existsSync(join(ROOT, file)) ? read(file) : undefined;
}

function readStrings(file: string): Strings {
  const text = read(file);
  try {
    return JSON.parse(text) as Strings;
  } catch (error) {
    throw new Error(`${file} is not JSON: ${String(error)}`, { cause: error });
  }
}

function merged(under: Strings, over: Strings): Strings {
  const result = { ...under };
  for (const [key, value] of Object.entries(over)) {
    const below = under[key];
    result[key] = typeof value === "object" && typeof below === "object" ? merged(below, value) : value;
  }
  return result;
}

/** The node's strings, over every `*strings.json` that the nodes share. */
function strings(folder: string): string {
  const shared = readdirSync(join(ROOT, SHARED)).filter((file) => file.endsWith("strings.json"));
  const files = [...shared.map((file) => `${SHARED}/${file}`), `${folder}/strings.json`];
  return JSON.stringify(files.map(readStrings).reduce(merged));
}

/** `<!-- include foo -->` stands for the shared paragraphs in help/foo.html. */
function help(folder: string): string {
  return read(`${folder}/help.html`).replace(/<!-- include ([\w-]+) -->/g, (_comment, name: string) =>
    read(`${SHARED}/help/${name}.html`),
  );
}

/** The licences of the packages that went into a bundle, which ask to go with every copy. */
function notices({ inputs }: Metafile): string {
  const packages = Object.keys(inputs).flatMap((file) => /^.*node_modules\/[^/]+/.exec(file)?.[0] ?? []);
  return [...new Set(packages)]
    .map((folder) => `/*! ${basename(folder)}\n${read(`${folder}/LICENSE`)}*/\n`)
    .join("");
}

async function script(folder: string): Promise<string> {
  const { outputFiles, metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: [`${folder}/editor.ts`],
    bundle: true,
    minify: true,
    format: "iife",
    target: "es2022",
    write: false,
    metafile: true,
    logLevel: "silent",
  });
  return `<script type="text/javascript">${notices(metafile)}${outputFiles.map(({ text }) => text).join("")}</script>\n`;
}

async function style(folder: string): Promise<string> {
  const imports = [`${SHARED}/editor/style.css`, `${folder}/style.css`]
    .filter((file) => existsSync(join(ROOT, file)))
    .map((file) => `@import "./${file}";`);
  const { outputFiles } = await build({
    stdin: { contents: imports.join(""), loader: "css", resolveDir: ROOT },
    bundle: true,
    minify: true,
    write: false,
    logLevel: "silent",
  });
  return `<style>${outputFiles.map(({ text }) => text).join("")}</style>\n`;
}

function htmlBlock(attribute: string, type: string, html: string): string {
  return `<script type="text/html" ${attribute}="${type}">\n${html}</script>\n`;
}

export async function buildEditor({ type, folder, isPlugin }: Entry): Promise<void> {
  const write = (name: string, content: string): void => {
    const file = join(ROOT, "dist", folder, name);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, content);
  };
  write(`${LOCALE}/node.json`, strings(folder));
  const code = (await style(folder)) + (await script(folder));
  if (isPlugin) return write("node.html", code);

  const template = readIfThere(`${folder}/template.html`) ?? read(`${SHARED}/editor/template.html`);
  write("node.html", code + htmlBlock("data-template-name", type, template));
  write(`${LOCALE}/node.html`, htmlBlock("data-help-name", type, help(folder)));
  write(`icons/${type}.svg`, read(`icons/${type}.svg`));
}
