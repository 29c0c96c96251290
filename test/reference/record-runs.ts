// `npx tsx test/reference/record-runs.ts DLL` records anew what the simulator is tested against.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { RUNS } from "../simulator/library/runs";
import { record } from "./record";

const [dll] = process.argv.slice(2);
if (!dll) throw new Error("Give the path of TPM's PCI_M114.dll.");

const lines = Object.entries(RUNS).map(
  ([title, run]) => `${JSON.stringify(title)}:${JSON.stringify(record(dll, run))}`,
);
writeFileSync(join(__dirname, "../fixtures/library-runs.json"), `{\n${lines.join(",\n")}\n}\n`);
