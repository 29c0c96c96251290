// The page on what is known about the card, made from the graded facts.
import { FACTS } from "../lib/driver/facts";
import type { Grade } from "../lib/driver/facts";
import "../lib/driver/values";

const SECTIONS: Record<Grade, { title: string; intro: string }> = {
  assumed: { title: "Assumed", intro: "Our best guess. No source that we have says so." },
  family: {
    title: "Known for related cards",
    intro:
      "From TPM's sibling libraries, or from other makers' cards on what appears to be the same chip family.",
  },
  card: {
    title: "Confirmed for this card",
    intro: "From TPM's manual, header and libraries, or from public programs that drive this card.",
  },
};

const INTRO = `<!-- Made by \`npm run docs\` from lib/driver/values.ts. Change the facts there. -->

# What is confirmed and what is assumed about the card

This package has never run on a physical card, and the manual that we have ends with chapter 6 of 29. So each fact has
a grade, and even a confirmed one is confirmed on paper only. The simulator is built on the same facts, and cannot
prove them.

No safety decision rests on an assumed or related-card fact alone: a move counts as done by its counters and signals.
[\`m114-doctor\`](real-card.md#what-the-doctor-checks) checks some of these facts on your card. The others stay as graded.`;

function textOf(value: unknown, nested = false): string {
  if (typeof value !== "object" || value === null) return String(value);
  const simple = Array.isArray(value) && value.every((item) => typeof item !== "object");
  const parts = simple
    ? value.map(String)
    : Object.entries(value).map(([name, part]) => `${name}: ${textOf(part, true)}`);
  return nested ? `(${parts.join(", ")})` : parts.join(", ");
}

/** A list, since a table would be as wide as its longest value. */
function section(wanted: Grade): string {
  const { title, intro } = SECTIONS[wanted];
  const items = FACTS.filter(({ grade }) => grade === wanted).map(({ about, value }) => {
    if (value === undefined) return `- ${about}.`;
    const rows = typeof value === "object" && value !== null ? Object.entries(value) : [];
    if (!rows.some(([, row]) => typeof row === "object")) return `- ${about}: \`${textOf(value)}\``;
    return [`- ${about}:`, ...rows.map(([name, row]) => `  - \`${name}\`: \`${textOf(row)}\``)].join("\n");
  });
  return `## ${title}\n\n${intro}\n\n${items.join("\n")}`;
}

export function cardFactsPage(): string {
  return [INTRO, ...(Object.keys(SECTIONS) as Grade[]).map(section)].join("\n\n") + "\n";
}
