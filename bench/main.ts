// `npm run bench` measures every row, and `npm run bench -- stop gaps` those two. See docs/performance.md.
import { cpus, loadavg, release } from "node:os";
import { missed, table, type Finding } from "./figures";
import { Rig, type Row } from "./rig";
import { rest, scan } from "./rows/cost";
import { gaps } from "./rows/gaps";
import { parse, plan } from "./rows/gcode";
import { status, stop } from "./rows/latency";
import { path, shortest } from "./rows/path";
import { reaction } from "./rows/reaction";
import { stalls } from "./rows/stalls";

const ROWS: Record<string, Row> = {
  status,
  stop,
  gaps,
  reaction,
  path,
  shortest,
  parse,
  plan,
  stalls,
  rest,
  scan,
};

function rowNamed(name: string): Row {
  const row = Object.hasOwn(ROWS, name) ? ROWS[name] : undefined;
  if (!row) throw new Error(`There is no row "${name}". Choose among ${Object.keys(ROWS).join(", ")}.`);
  return row;
}

async function main(names: readonly string[]): Promise<void> {
  if (process.platform !== "linux") throw new Error("The benchmark reads /proc, so it needs Linux.");
  const rows = names.map((name) => [name, rowNamed(name)] as const);
  console.log(`${cpus().length} × ${cpus()[0]?.model}, Linux ${release()}, Node.js ${process.version}`);
  const rig = new Rig();
  const findings: Finding[] = [];
  try {
    for (const [name, row] of rows) {
      console.log(`Measuring ${name}, at a load of ${loadavg()[0]?.toFixed(2)}`);
      findings.push(...(await row(rig)));
    }
  } finally {
    rig.close();
    console.log(`\n${table(findings)}`);
  }
  if (findings.some(missed)) process.exitCode = 1;
}

main(process.argv.length > 2 ? process.argv.slice(2) : Object.keys(ROWS)).catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
