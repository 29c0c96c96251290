import assert from "node:assert/strict";
import { CATALOGUE } from "../../lib/contract/catalogue";
import { MotionError } from "../../lib/contract/errors";
import { about, inWords, phrase } from "../../lib/contract/phrase";
import { machine } from "../support/machine";

describe("a phrase", () => {
  it("puts its prefixes before its text, the outermost first", () => {
    const text = about(
      phrase("prefix.line", { line: 7 }),
      about("x", phrase("common.missing", { name: "speed" })),
    );
    assert.equal(inWords(text), "Line 7: x: speed is missing. Give it a value.");
  });

  it("leaves a user's braces and dollar signs as they are", () => {
    const text = about("{text} $& {name}", phrase("common.foreign", { text: "{name} $1" }));
    assert.equal(inWords(text), "{text} $& {name}: {name} $1");
  });

  it("of a refusal crosses to Node-RED as JSON, and can be put into another language there", async () => {
    const m = await machine();
    await m.run("axis", { axis: ["x"], action: "disable" });
    const refusal = await m.run("move", { axis: "x", position: 1 }).catch((error) => error);
    const { code, text, message } = MotionError.revive(JSON.parse(JSON.stringify(refusal.data)));
    assert.deepEqual([code, message], ["NOT_ENABLED", refusal.message]);
    const chinese = { ...CATALOGUE, "prefix.name": "{name}：", "axis.notEnabled": "尚未啟用。" };
    assert.equal(inWords(text, chinese), "x：尚未啟用。");
  });
});
