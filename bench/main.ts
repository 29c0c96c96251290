// `npm run bench` measures every row, and `npm run bench -- stop gaps` those two. With `--release`, the first
// release is measured beside the present code. See docs/performance.md.
import { cpus, loadavg, release as kernel } from "node:os";
import { parseArgs } from "node:util";
import { against, missed, table, type Finding } from "./figures";
import { Rig, type Row } from "./rig";
import { braking, cam } from "./rows/cam";
import { rest, scan } from "./rows/cost";
import { gaps } from "./rows/gaps";
import { parse, plan } from "./rows/gcode";
import { status, stop } from "./rows/latency";
import { outputs } from "./rows/outputs";
import { path, shortest } from "./rows/path";
import { reaction } from "./rows/reaction";
import { stalls } from "./rows/stalls";

const RELEASE = { commit: "31793fd", most: 1.1 };

interface Entry {
  readonly row: Row;
  /** When the release runs the row. Rows that leave the computer nearly idle are best compared at the same time. */
  readonly release?: "after" | "alongside";
}

const ROWS: Record<string, Entry> = {
  status: { row: status, release: "after" },
  stop: { row: stop, release: "after" },
  gaps: { row: gaps, release: "after" },
  reaction: { row: reaction, release: "after" },
  path: { row: path, release: "after" },
  shortest: { row: shortest },
  outputs: { row: outputs },
  cam: { row: cam },
  braking: { row: braking },
  parse: { row: parse, release: "after" },
  plan: { row: plan, release: "after" },
  stalls: { row: stalls },
  rest: { row: rest, release: "alongside" },
  scan: { row: scan, release: "alongside" },
};

function entryNamed(name: string): Entry {
  const entry = Object.hasOwn(ROWS, name) ? ROWS[name] : undefined;
  if (!entry) throw new Error(`There is no row "${name}". Choose among ${Object.keys(ROWS).join(", ")}.`);
  return entry;
}

/** The present code's findings, and the release's. */
async function measure({ row, release }: Entry, rig: Rig, releaseRig?: Rig): Promise<Finding[][]> {
  if (!releaseRig || !release) return [await row(rig)];
  if (release === "after") return [await row(rig), await row(releaseRig)];
  const both = [rig, releaseRig].map(async (each) => row(each));
  // A row that fails must not leave the other's processes running.
  await Promise.allSettled(both);
  return Promise.all(both);
}

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    options: { release: { type: "boolean" } },
    allowPositionals: true,
  });
  if (process.platform !== "linux") throw new Error("The benchmark reads /proc, so it needs Linux.");
  const names = positionals.length > 0 ? positionals : Object.keys(ROWS);
  const entries = names.map((name) => [name, entryNamed(name)] as const);
  console.log(`${cpus().length} × ${cpus()[0]?.model}, Linux ${kernel()}, Node.js ${process.version}`);
  const [rig, releaseRig] = [new Rig(), values.release ? new Rig() : undefined];
  const [findings, comparisons]: [Finding[], Finding[]] = [[], []];
  try {
    releaseRig?.buildCommit(RELEASE.commit);
    for (const [name, entry] of entries) {
      console.log(
        `${process.uptime().toFixed(0)} s: measuring ${name}, at a load of ${loadavg()[0]?.toFixed(2)}`,
      );
      const [present = [], released = []] = await measure(entry, rig, releaseRig);
      findings.push(...present);
      comparisons.push(...against(present, released, "the release", RELEASE.most));
    }
  } finally {
    rig.close();
    releaseRig?.close();
    console.log(`${process.uptime().toFixed(0)} s in all`);
    for (const list of [findings, comparisons]) if (list.length > 0) console.log(`\n${table(list)}`);
  }
  if ([...findings, ...comparisons].some(missed)) process.exitCode = 1;
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
