import assert from "node:assert/strict";
import { FUNCTIONS } from "../../lib/driver/functions";
import { machine } from "../support/machine";

const integratorKey = "1122334455667788";

describe("licence keys", () => {
  it("are valid only on their own card, and with their own integrator's key", async () => {
    const [own, other] = await Promise.all([machine(), machine({ card: { cardNo: 3 } })]);
    const secureId = await other.run("license", { action: "id" });
    assert.match(secureId, /^[\da-f]{16}$/);
    const key = await own.run("license", { action: "generate", integratorKey, secureId });
    assert.equal(await other.run("license", { action: "generate", integratorKey }), key);
    const check = (m, changes = {}) => m.run("license", { action: "check", integratorKey, key, ...changes });
    assert.equal(await check(other), true);
    assert.equal(await check(other, { key: key.toUpperCase().replace(/..../g, "$& ") }), true);
    assert.equal(await check(own), false);
    assert.equal(await check(other, { integratorKey: "1122334455667789" }), false);
  });

  it("reach the library as one digit to a byte, first digit first", async () => {
    const m = await machine();
    const digits = [1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8, 8];
    const made = m.library.gen_aes_key(0, digits, [0x09, 0x8b, 0xd2, 0xc7, 0x06, 0, 0, 0x6d]);
    const key = await m.run("license", { action: "generate", integratorKey, secureId: "098bd2c70600006d" });
    assert.deepEqual([...Buffer.from(key, "hex")], made);
  });

  it("are refused in a wrong form, and no error shows one", async () => {
    const m = await machine();
    for (const request of [
      { action: "generate" },
      { action: "generate", integratorKey: `${integratorKey}9` },
      { action: "generate", integratorKey: "11223344556677a8" },
      { action: "generate", integratorKey, secureId: `${integratorKey}0` },
      { action: "check", integratorKey, key: integratorKey },
    ]) {
      await assert.rejects(
        m.run("license", request),
        ({ code, message }) => code === "INVALID_INPUT" && !message.includes("1122"),
      );
    }
  });

  it("are marked secret in the function table", () => {
    const keys = Object.values(FUNCTIONS).flatMap(({ parameters }) =>
      parameters.filter(({ name }) => name.endsWith("_key")),
    );
    assert.deepEqual(
      keys.map(({ secret }) => secret),
      [true, true, true, true],
    );
  });
});
