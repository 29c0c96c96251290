// The doctor's command line.
import { parseArgs } from "node:util";
import { AXIS_FIELDS, CARD_FIELDS } from "../contract/card-fields";
import { integer, number } from "../contract/fields";
import { cleanPath } from "../driver/clean-path";
import { GPIO, type ModelName } from "../driver/values";

const WAIT_SECONDS = 30;
const PULSE_OUTPUT = integer({ min: 0, max: GPIO.pulseChannels - 1 });

export const RESET_WARNING = `The library reads no axis before it has reset the card. A reset stops every axis dead, switches every
servo off, also one with stayEnergised, and loses the counters: A VERTICAL AXIS WITH NO BRAKE DROPS.
A PCI-M114 or PCI-M118 is reset even when the cards are only listed. The PCE models are not.`;

export const HELP = `Usage: m114-doctor [options]

Examines TPM's library and the M114 and M118 cards behind it. Stop Node-RED first.
With no option it lists the cards. In a terminal, it first asks whether it may also reset them.

${RESET_WARNING}

  --library PATH         The library, or its folder. Default: TPM's names in the system's folders.
  --node PATH            The Node.js that loads it. Default: this one, or an installed one that fits the library.
  --card NUMBER          Only the card with this rotary switch number.
  --simulator            A simulated card in place of the library.
  --model NAME           The simulated card's model.
  --allow-reset          Reset the cards without asking, and read each axis's signals.
  --motors-disconnected  Reset the card, send pulses to axes 0, 1 and 2 and to the switch axis, and check what
                         is not known about it. A MOTOR THAT IS STILL CONNECTED MAY RUN, WITH NO LIMITS.
  --switch-axis INDEX    Add the checks by hand: you trip this axis's home switch, and turn an encoder.
  --wait SECONDS         How long to wait for each of the two. 0 leaves them out.
                         Default: ${WAIT_SECONDS} with --switch-axis, else 0.
  --pulse-output CHANNEL Add the check that sends a pulse train on GPIO output 0 or 1. Disconnect that output.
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
  allowReset: boolean;
  pulses: boolean;
  switchAxis: number;
  waitMs: number;
  pulseOutput?: number;
  report?: string;
  json: boolean;
  help: boolean;
}

const text = { type: "string" } as const;
const flag = { type: "boolean", default: false } as const;

/** Throws if the command line is wrong. */
export function readOptions(args: string[]): Options {
  const { values } = parseArgs({
    args,
    options: {
      library: text,
      node: text,
      card: text,
      simulator: flag,
      model: text,
      "allow-reset": flag,
      "motors-disconnected": flag,
      "switch-axis": text,
      wait: text,
      "pulse-output": text,
      report: text,
      json: flag,
      help: { ...flag, short: "h" },
    },
  });
  const { library, node, card, simulator, model, report, json, help } = values;
  const blank = Object.entries(values).find(([, value]) => typeof value === "string" && !cleanPath(value));
  if (blank) throw new Error(`--${blank[0]} is empty. Give it a value, or leave it out.`);
  if (simulator && library !== undefined) throw new Error("Give --simulator or --library, not both.");
  if (!simulator && model !== undefined)
    throw new Error("--model needs --simulator: a real card reports its own model.");
  const { "motors-disconnected": pulses, "switch-axis": switchAxis, "pulse-output": pulseOutput } = values;
  if (pulseOutput !== undefined && !pulses) throw new Error("--pulse-output needs --motors-disconnected.");
  const wait = values.wait ?? (switchAxis === undefined ? 0 : WAIT_SECONDS);
  return {
    library,
    node,
    card: card === undefined ? undefined : CARD_FIELDS.cardNo.read("--card", card),
    simulator,
    model: CARD_FIELDS.model.readSetting("--model", model),
    allowReset: values["allow-reset"] || simulator,
    pulses,
    switchAxis: AXIS_FIELDS.index.read("--switch-axis", switchAxis ?? 0),
    waitMs: 1000 * number({ min: 0, max: 3600 }).read("--wait", wait),
    pulseOutput: pulseOutput === undefined ? undefined : PULSE_OUTPUT.read("--pulse-output", pulseOutput),
    report: cleanPath(report),
    json,
    help,
  };
}
