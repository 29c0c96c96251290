// The page that leads from each function of TPM's manual to the nodes whose code calls it.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { FUNCTION_NAMES, symbolOf } from "../lib/driver/functions";
import { ROOT } from "./manifest";

const PROTOTYPES = join(ROOT, "test", "fixtures", "functions.tsv");

/** Whose work a call is, by "file under lib/, a space, and the function". The first match counts. */
const USERS: readonly (readonly [RegExp, ...nodes: string[]])[] = [
  [/^motion\/homing\//, "home"],
  [/^motion\/(raw|cycle)/],
  [/^motion\/(core\/(card|identify)|axis\/card-motor-setup)|^server\//, "card"],
  [/card-motor.* start_.r_move/, "move", "velocity", "jog", "interpolate", "path"],
  [/card-motor.* (start_|get_continuous)/, "interpolate", "path"],
  [/card-motor.* .v_move/, "velocity", "jog"],
  [/card-motor.* v_change/, "axis", "velocity", "jog"],
  [/card-motor.* (home_|escape_home|search_ez)/, "home"],
  [/card-motor.* jog_/, "jog"],
  [/card-motor.* (\w+_stop|cancel_continuous)/, "stop"],
  [/card-motor.* (motion_done|check_error|\w+_(soft_limit|speed_range))/, "card"],
  [/card-motor.* check_continuous/],
  [/card-motor.* get_|^motion\/control\/status/, "status"],
  [/^motion\/(axis|control)/, "axis"],
  [/^motion\/events/, "interrupt"],
  [/^motion\/io\/terminals/, "io"],
  [/^motion\/compare/, "compare"],
  ...["gpio", "latch", "motionnet", "license"].map(
    (node) => [new RegExp(`^motion/io/${node}`), node] as const,
  ),
];

const INTRO = `<!-- Made by \`npm run docs\` from the code. -->

# From TPM's functions to the nodes

Each function in the contents of TPM's programming manual V1.3, with the nodes whose code calls it. Where none does,
the function is a variant of one that is used, only reports, or differs between builds of the library, and
[\`m114-call\`](motionnet-license-calls.md#m114-call) is the way to it. The simulator has them all.`;

/** Names that a file calls, or puts together as in \`start_${letter}r_move\`. */
function patternsIn(source: string): RegExp[] {
  const plain = [...source.matchAll(/(?:port|chip|library)\.(\w+)|"(\w+_\w+)"/g)].map(
    ([, one, other]) => one ?? other,
  );
  const choices = (_: string, code: string): string => {
    const words = [...code.matchAll(/"(\w*)"/g)].map(([, word]) => word);
    return `(${words.length > 0 ? words.join("|") : "t|s"})`;
  };
  const made = [...source.matchAll(/(?:port|library)\[`([^`]+)`\]/g)].map(([, template = ""]) =>
    template.replace(/\$\{([^}]+)\}/g, choices),
  );
  return [...plain, ...made].map((pattern) => new RegExp(`^${pattern}$`));
}

function nodesByFunction(): Map<string, Set<string>> {
  const found = new Map(FUNCTION_NAMES.map((name) => [symbolOf(name), new Set<string>()]));
  const files = readdirSync(join(ROOT, "lib"), { recursive: true, encoding: "utf8" })
    .map((file) => file.replaceAll("\\", "/"))
    .filter((file) => /^(motion|server\/library-bus).*\.ts$/.test(file));
  for (const file of files.sort()) {
    // Asking whether a function exists is no use of it.
    const source = readFileSync(join(ROOT, "lib", file), "utf8").replace(/has\("\w+"\)/g, "");
    const patterns = patternsIn(source);
    for (const name of FUNCTION_NAMES.filter((name) => patterns.some((pattern) => pattern.test(name)))) {
      const [known, ...nodes] = USERS.find(([path]) => path.test(`${file} ${name}`)) ?? [];
      if (!known) throw new Error(`lib/${file} calls ${name}. Say in ${__filename} whose work it does.`);
      for (const node of nodes) found.get(symbolOf(name))?.add(node);
    }
  }
  return found;
}

export function functionTablePage(): string {
  const nodes = nodesByFunction();
  const rows = readFileSync(PROTOTYPES, "utf8")
    .split(/\r?\n/)
    .map((line) => line.split("\t"))
    .filter(([, section = ""]) => /^\d/.test(section))
    .map(([symbol = "", section]) => {
      const users = [...(nodes.get(symbol) ?? [])].sort();
      const names = (users.length > 0 ? users : ["call"]).map((node) => `\`m114-${node}\``);
      return `| ${section} | \`${symbol}\` | ${names.join(", ")} |`;
    });
  return [INTRO, "", "| section | function | node |", "| --- | --- | --- |", ...rows, ""].join("\n");
}
