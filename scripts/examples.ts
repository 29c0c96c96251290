import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./manifest";

export const EXAMPLES = join(ROOT, "examples");

export function exampleFiles(folder = EXAMPLES): string[] {
  return readdirSync(folder).filter((file) => file.endsWith(".json"));
}

export function readExample(file: string, folder = EXAMPLES): { id: string }[] {
  return JSON.parse(readFileSync(join(folder, file), "utf8")) as { id: string }[];
}

/** What `npm start` opens on. The two examples share their card. */
export function firstFlows(): { id: string }[] {
  const nodes = ["demo.json", "operator-panel.json"].flatMap((file) => readExample(file));
  return [...new Map(nodes.map((node) => [node.id, node])).values()];
}
