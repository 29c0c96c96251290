// The doctor's command line.
import { parseArgs } from "node:util";
import { CARD_FIELDS, AXIS_FIELDS } from "../host/card-fields";
import { number } from "../host/fields";
import type { ModelName } from "../driver/values";

const WAIT_SECONDS = 30;

export const HELP = `Usage: m114-doctor [options]

Examines TPM's library and the M114 and M118 cards behind it. Stop Node-RED first.
Without --motors-disconnected it only reads.

  --library PATH         The library, or its folder. Default: TPM's names in the system's folders.
  --node PATH            The Node.js that loads it. Default: this one, or an installed one of the library's width.
  --card NUMBER          Only the card with this rotary switch number.
  --simulator            A simulated card in place of the library.
  --model NAME           The simulated card's model.
  --motors-disconnected  Also send pulses to axes 0, 1 and 2 and to the switch axis, and check what this
                         package assumes about the card. A MOTOR THAT IS STILL CONNECTED MAY RUN, WITH NO LIMITS.
  --switch-axis INDEX    The axis whose home switch and latch input you will trip by hand. Default: 0.
  --wait SECONDS         How long to wait for each of the two. 0 leaves them out. Default: ${WAIT_SECONDS}.
  --report FILE          Also write the report to a file, as JSON.
  --json                 Print the report as JSON. Progress goes to standard error.
  --help                 Print this.

Exit code: 0 all is well, 1 a problem, 2 a wrong command line, 3 the card differs from what is assumed,
4 a check could not be made, 130 interrupted.
`;

export interface Options {
  library?: string;
  node?: string;
  card?: number;
  simulator: boolean;
  model: ModelName;
  pulses: boolean;
  switchAxis: number;
  waitMs: number;
  report?: string;
  json: boolean;
  help: boolean;
}

const text = { type: "string" } as const;
const flag = { type: "boolean", default: false } as const;

/** Throws where the command line is wrong. */
export function readOptions(args: string[]): Options {
  const { values } = parseArgs({
    args,
    options: {
      library: text,
      node: text,
      card: text,
      simulator: flag,
      model: text,
      "motors-disconnected": flag,
      "switch-axis": text,
      wait: text,
      report: text,
      json: flag,
      help: { ...flag, short: "h" },
    },
  });
  const { library, node, card, simulator, model, report, json, help } = values;
  const blank = Object.entries(values).find(([, value]) => typeof value === "string" && value.trim() === "");
  if (blank) throw new Error(`--${blank[0]} is empty. Give it a value, or leave it out.`);
  if (simulator && library !== undefined) throw new Error("Give --simulator or --library, not both.");
  if (!simulator && model !== undefined)
    throw new Error("--model needs --simulator: a real card tells its own.");
  return {
    library,
    node,
    card: card === undefined ? undefined : CARD_FIELDS.cardNo.read("--card", card),
    simulator,
    model: CARD_FIELDS.model.readSetting("--model", model),
    pulses: values["motors-disconnected"],
    switchAxis: AXIS_FIELDS.index.read("--switch-axis", values["switch-axis"] ?? 0),
    waitMs: 1000 * number({ min: 0, max: 3600 }).read("--wait", values.wait ?? WAIT_SECONDS),
    report,
    json,
    help,
  };
}
