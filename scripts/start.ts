// `npm start`: Node-RED with this package, in a user folder of its own.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { integer } from "../lib/host/fields";
import { ROOT } from "./manifest";
import { launchNodeRed } from "./node-red";

/** Node-RED's own order, with this package first and not out of sight at the end. */
const PALETTE = ["motion", "subflows", "common", "function", "network", "sequence", "parser", "storage"];

async function start(): Promise<number> {
  const { address, exited, shutDown } = launchNodeRed({
    userDir: join(ROOT, ".node-red"),
    port: integer({ min: 0, max: 65_535 }).default(1880).readSetting("PORT", process.env.PORT),
    flows: JSON.parse(readFileSync(join(ROOT, "examples", "demo.json"), "utf8")) as unknown[],
    settings: { editorTheme: { palette: { categories: PALETTE } } },
    onOutput: (text) => process.stdout.write(text),
  });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"]) process.on(signal, shutDown);

  const editor = await address;
  console.log(
    editor
      ? `\nEditor: ${editor}\nCtrl+C ends it.\n`
      : "\nNode-RED did not start. If its port is in use, set PORT to another.",
  );
  return (await exited) ?? 1;
}

start().then(
  (code) => (process.exitCode = code),
  (error: Error) => {
    console.error(error.message);
    process.exitCode = 1;
  },
);
