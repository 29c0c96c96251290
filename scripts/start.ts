// `npm start`: Node-RED with this package, in a user folder of its own.
import { join } from "node:path";
import { PANEL_PATH } from "../flows/panel/flow";
import { integer } from "../lib/contract/fields";
import { firstFlows } from "./examples";
import { ROOT } from "./manifest";
import { launchNodeRed } from "./node-red";

/** Node-RED's own order, with this package first and not out of sight at the end. */
const PALETTE = [
  "motion",
  "motion panel",
  "subflows",
  "common",
  "function",
  "network",
  "sequence",
  "parser",
  "storage",
];

async function start(): Promise<number> {
  const { address, exited, shutDown } = launchNodeRed({
    userDir: join(ROOT, ".node-red"),
    port: integer({ min: 0, max: 65_535 }).default(1880).readSetting("PORT", process.env.PORT),
    flows: firstFlows(),
    dashboard: true,
    settings: { editorTheme: { palette: { categories: PALETTE } } },
    onOutput: (text) => process.stdout.write(text),
  });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"]) process.on(signal, shutDown);

  const editor = await address;
  console.log(
    editor
      ? `\nEditor: ${editor}\nOperator panel: ${new URL(PANEL_PATH, editor).href}\nCtrl+C ends it.\n`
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
