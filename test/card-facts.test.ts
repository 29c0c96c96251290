import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { CARD_FACTS_PAGE, cardFactsPage } from "../scripts/card-facts";

describe("the page of card facts", () => {
  it("is current", async () => {
    const stale = "docs/card-facts.md is behind lib/driver/values.ts. Run `npm run docs`.";
    assert.ok(readFileSync(CARD_FACTS_PAGE, "utf8") === (await cardFactsPage()), stale);
  });

  it("puts each fact under its grade", async () => {
    const [, assumed, family, card] = (await cardFactsPage()).split("\n## ");
    assert.match(assumed, /^Assumed[^]*`leading_axes` is a mask/);
    assert.match(family, /^Known for related[^]*arcs.*cw: 0, ccw: 1/);
    assert.match(card, /^Confirmed[^]*min: -134217728/);
  });
});
