import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./manifest";

export const EXAMPLES = join(ROOT, "examples");

export function exampleFiles(): string[] {
  return readdirSync(EXAMPLES).filter((file) => file.endsWith(".json"));
}

export function readExample(file: string): { id: string }[] {
  return JSON.parse(readFileSync(join(EXAMPLES, file), "utf8")) as { id: string }[];
}

/** What `npm start` opens on. The two examples share their card. */
export function firstFlows(): { id: string }[] {
  const nodes = ["demo.json", "operator-panel.json"].flatMap(readExample);
  return [...new Map(nodes.map((node) => [node.id, node])).values()];
}
