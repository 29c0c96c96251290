import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { AXIS_FIELDS, CARD_FIELDS } from "../lib/contract/card-fields";
import { functionTablePage } from "../scripts/function-table";
import { ROOT } from "../scripts/manifest";
import { PAGES } from "../scripts/pages";

const DOCS = join(ROOT, "docs");
const read = (file: string) => readFileSync(file, "utf8");
const anchorOf = (heading: string) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, "")
    .replaceAll(" ", "-");

describe("the docs", () => {
  it("are current where they are made from the code", () => {
    for (const [file, make] of Object.entries(PAGES)) {
      assert.ok(read(file) === make(), `${file} is behind the code. Run \`npm run docs\`.`);
    }
  });

  it("lead from each of the manual's 170 functions to a node", () => {
    const rows = functionTablePage().match(/^\| \d.*$/gm);
    assert.equal(rows.length, 170);
    assert.ok(rows.includes("| 11.2 | `_m114_home_move` | `m114-home` |"));
    assert.ok(
      rows.includes(
        "| 14.3 | `_m114_start_sr_move` | `m114-interpolate`, `m114-jog`, `m114-move`, `m114-path`, `m114-velocity` |",
      ),
    );
    assert.ok(rows.includes("| 3.6 | `_m114_get_cpld_version` | `m114-call` |"));
  });

  it("name each setting of a card", () => {
    const page = read(join(DOCS, "card.md"));
    const settings = Object.keys({ ...CARD_FIELDS, ...AXIS_FIELDS }).filter(
      (name) => !/^safeOutput[12]/.test(name),
    );
    assert.deepEqual(
      settings.filter((name) => !page.includes(`\`${name}\``)),
      [],
    );
  });

  it("have no broken link", () => {
    const pages = readdirSync(DOCS).flatMap((file) => (file.endsWith(".md") ? join(DOCS, file) : []));
    for (const page of [join(ROOT, "README.md"), ...pages]) {
      for (const [link, file, anchor] of read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)) {
        const target = file ? join(dirname(page), file) : page;
        assert.ok(existsSync(target), `${page}: ${link}`);
        const headings = () =>
          [...read(target).matchAll(/^#+ (.*)$/gm)].map(([, heading]) => anchorOf(heading));
        assert.ok(!anchor || headings().includes(anchor), `${page}: ${link}`);
      }
    }
  });
});
