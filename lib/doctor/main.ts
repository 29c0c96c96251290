#!/usr/bin/env node
// The command m114-doctor.
import { readFileSync, writeFileSync } from "node:fs";
import { release } from "node:os";
import { join } from "node:path";
import { MotionError } from "../contract/errors";
import { resetAllowed } from "./consent";
import type { Finding, Reporter } from "./findings";
import { launch } from "./launch";
import { HELP, readOptions, type Options } from "./options";
import { conclude, EXIT } from "./report";
import { findingText, summaryText } from "./text";

const MANIFEST = join(__dirname, "..", "..", "..", "package.json");

async function runDoctor(options: Options): Promise<number> {
  const { pulses, simulator, json } = options;
  const { version } = JSON.parse(readFileSync(MANIFEST, "utf8")) as { version: string };
  const system = `${process.platform} ${release()}, Node.js ${process.version} ${process.arch}`;
  const time = new Date().toISOString();
  const progress = json ? process.stderr : process.stdout;
  const interruption = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => interruption.abort());
  // A closed pipe means that nobody is watching any more.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => interruption.abort());

  progress.write(`m114-doctor ${version} on ${system}, ${time}\n\n`);
  const allowReset = await resetAllowed(options, interruption.signal);
  if (allowReset === undefined) interruption.abort();
  const findings: Finding[] = [];
  const reporter: Reporter = {
    found(finding) {
      findings.push(finding);
      progress.write(findingText(finding));
    },
    ask: ({ text }) => progress.write(`\n>>> ${text}\n\n`),
  };
  if (allowReset !== undefined) await launch({ ...options, allowReset }, reporter, interruption.signal);

  const conclusions = conclude(findings, { pulses, interrupted: interruption.signal.aborted });
  progress.write(conclusions.findings.slice(findings.length).map(findingText).join(""));
  progress.write(summaryText(conclusions, options));
  const report = `${JSON.stringify({ version, system, time, simulator, pulses, ...conclusions }, undefined, 2)}\n`;
  if (json) process.stdout.write(report);
  try {
    if (options.report !== undefined) writeFileSync(options.report, report);
  } catch (error) {
    process.stderr.write(
      `The report was not saved (${MotionError.from(error).message}). Copy the output above instead.\n`,
    );
    return conclusions.exitCode || EXIT.problem;
  }
  return conclusions.exitCode;
}

async function main(): Promise<number> {
  let options: Options;
  try {
    options = readOptions(process.argv.slice(2));
  } catch (error) {
    process.stderr.write(`${MotionError.from(error).message}\nm114-doctor --help lists the options.\n`);
    return EXIT.usage;
  }
  if (!options.help) return runDoctor(options);
  process.stdout.write(HELP);
  return EXIT.well;
}

void main().then((code) => (process.exitCode = code));
