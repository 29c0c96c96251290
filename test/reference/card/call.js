#!/usr/bin/env node
// Runs library calls on a new reference card, and prints what each returned and wrote to the card.
const fs = require("node:fs");
const { parseArgs } = require("node:util");
const { referenceCard } = require("./index");
const { callCommand, prototypes } = require("./prototypes");

const USAGE = `node call.js DLL STEPS.json [--model PCE-M118GL] [--axes JSON] [--no-init] [--json]

STEPS.json (- for the standard input) is a list of:
  ["start_tr_move", 0, 1, 1000, 0, 5000, 0.1, 0.1]   a call, with its inputs only
  {"wait": 0.5}                                      seconds
  {"axis": 1, "input": "alarm", "level": true}       forces an input
  {"axis": 1, "RSTS": 12, "RCUN1": 500}              pins registers, and stops the card's clock`;
const OPENING = [["open"], ["initial", 0]];

function commandsOf(step) {
  if (Array.isArray(step)) return [callCommand(step[0], step.slice(1))];
  const { wait, axis = 0, input, level, seconds = "inf", ...registers } = step;
  if (wait !== undefined) return [`wait ${wait}`];
  if (input) return [`input ${axis} ${input} ${+level} ${seconds}`];
  return Object.entries(registers).map(([name, value]) => `pin ${axis} ${name} ${value}`);
}

/** Runs the steps in one process, on a card that was made with `logWrites`. Gives one result for each call. */
function runSteps(card, steps) {
  const before = { calls: card.calls().length, writes: card.writes().length };
  card.run(...steps.flatMap(commandsOf));
  const writes = card.writes().slice(before.writes);
  return card
    .calls()
    .slice(before.calls)
    .map(({ name, args, returns, outputs, leftLocked }) => {
      const names = prototypes
        .get(name)
        .filter(({ passing }) => passing === "OUT")
        .map(({ id }) => id);
      const own = writes.splice(0, writes.findIndex(({ endOf }) => endOf) + 1).slice(0, -1);
      return {
        call: name,
        args,
        returns,
        outputs: Object.fromEntries(outputs.map((value, i) => [names[i], value])),
        writes: own,
        leftLocked,
      };
    });
}

function describe({ call, args, returns, outputs, writes, leftLocked }) {
  const shown = ({ name, value }) =>
    `${name}=${/cmd|RMD|RENV|RIRQ|REST|RIST/.test(name) ? `0x${(value >>> 0).toString(16)}` : value}`;
  return [
    `${call}(${JSON.stringify(args).slice(1, -1)}) -> ${returns}`,
    ...Object.entries(outputs).map(([id, value]) => ` ${id}=${value}`),
    leftLocked ? " (and kept the library's lock)" : "",
    ...writes.map(
      (write, i) => `${write.to === writes[i - 1]?.to ? "" : `\n    [${write.to}]`} ${shown(write)}`,
    ),
  ].join("");
}

function main() {
  const options = {
    model: { type: "string" },
    axes: { type: "string", default: "[]" },
    "no-init": { type: "boolean" },
    json: { type: "boolean" },
  };
  const {
    values,
    positionals: [dll, file],
  } = parseArgs({ options, allowPositionals: true });
  if (!file) throw new Error(USAGE);
  const steps = JSON.parse(fs.readFileSync(file === "-" ? 0 : file, "utf8"));
  const card = referenceCard({ dll, model: values.model, axes: JSON.parse(values.axes), logWrites: true });
  const opening = values["no-init"] ? [] : OPENING;
  for (const result of runSteps(card, [...opening, ...steps]).slice(opening.length))
    console.log(values.json ? JSON.stringify(result) : describe(result));
  for (const event of [...card.deadStops(), ...card.unmodelled()]) console.log(JSON.stringify(event));
}

if (require.main === module) {
  try {
    main();
  } catch (error) {
    console.error(error.message);
    process.exitCode = 1;
  }
}

module.exports = { runSteps };
