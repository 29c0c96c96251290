import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadBinding } from "../../lib/driver/binding";
import { LibraryError } from "../../lib/driver/errors";
import { checkedLibrary } from "../../lib/driver/library";
import { PROTOTYPES } from "../support/native/prototypes";
import { needsCompiler, NOT_IN_OLDEST_BUILD, startNativeRig } from "../support/native/rig";
import { assertThrowsInWords } from "./in-words";

const cards = [{ name: "bench", cardNo: 2, axes: [{ index: 0, name: "x" }] }];

/** Values with their top bit set, so that a wrong width or sign shows. */
const NEAR_THE_END = {
  u8: (n) => 0xff - n,
  u16: (n) => 0xffff - 257 * n,
  i16: (n) => -0x8000 + 257 * n,
  u32: (n) => 0xffff_ffff - 16_843_009 * n,
  i32: (n) => -0x8000_0000 + 16_843_009 * n,
  f32: (n) => Math.fround(n + 0.1),
  f64: (n) => n + 0.1,
  str: () => join(__dirname, "my card.ini"),
};

/** No two values of one call are alike, so that a swap shows. */
function distinctValues({ parameters, inputs }) {
  let n = 0;
  const values = [];
  for (const { type, length } of parameters) {
    const size = Number(length) || values[parameters.findIndex(({ name }) => name === length)];
    const next = (_?, place = 0) => NEAR_THE_END[type](Number(length) || !length ? ++n : place % 127);
    values.push(length ? Array.from({ length: size }, next) : next());
  }
  return { inputs: values.slice(0, inputs.length), outputs: values.slice(inputs.length) };
}

function motionnetFile({ folder }) {
  return join(
    folder,
    readdirSync(folder).find((name) => name.startsWith("MNet")),
  );
}

describe("the binding", () => {
  it("loads no native code when it is only imported", () => {
    const script = `
      for (const file of ["driver/binding", "driver/timing", "client/launch-plan", "server/library-lock"])
        require("./lib/" + file);
      console.log(Object.keys(require.cache).filter((file) => /node_modules.koffi/.test(file)).length);`;
    const cwd = join(__dirname, "../..");
    assert.equal(execFileSync(process.execPath, ["-r", "tsx/cjs", "-e", script], { cwd }).toString(), "0\n");
  });

  describe("on a library with every export", () => {
    let rig, backend;
    before(async function () {
      needsCompiler(this);
      rig = await startNativeRig({ cards, separateMnet: true, folderName: "運動 控制 (x64)" });
      backend = loadBinding(rig.library);
    });
    afterEach(() => rig?.behave());
    after(() => rig?.close());

    it("carries the inputs and outputs of all functions intact", async () => {
      for (const prototype of PROTOTYPES) {
        const { name, returns } = prototype;
        const { inputs, outputs } = distinctValues(prototype);
        const result = returns === "value" ? 0x7abc : 0;
        rig.clearCalls();
        await rig.misbehave({ name, reply: { result, outputs }, times: 1 });

        const answer = await backend(name)(...inputs);

        const [{ time, ...arrived }, ...others] = await rig.calls({ reads: true });
        assert.deepEqual([arrived, ...others], [{ name, inputs, pid: process.pid }], `${name} at ${time}`);
        const byName = Object.fromEntries(prototype.outputs.map(({ name }, at) => [name, outputs[at]]));
        const expected = returns === "value" ? result : outputs.length > 1 ? byName : outputs[0];
        assert.deepEqual({ [name]: answer }, { [name]: expected });
      }
    });

    it("throws the error code of any of them", async () => {
      await rig.misbehave({ name: "*", error: -14830 });
      for (const prototype of PROTOTYPES) {
        await assert.rejects(
          async () => backend(prototype.name)(...distinctValues(prototype).inputs),
          new LibraryError(-14830, prototype.symbol),
        );
      }
    });

    it("passes a null secure id as a null pointer, and gives each caller its own list", async () => {
      const generate = backend("gen_aes_key");
      rig.clearCalls();
      await rig.misbehave({ name: "gen_aes_key", reply: { outputs: [Array(16).fill(1)] } });
      const first = generate(2, Array(16).fill(7), null);
      await rig.misbehave({ name: "gen_aes_key", reply: { outputs: [Array(16).fill(2)] } });
      assert.deepEqual([first[0], generate(2, Array(16).fill(7), null)[0], first[15]], [1, 2, 1]);
      assert.equal((await rig.calls({ reads: true }))[0].inputs[2], null);
    });

    it("makes other calls while int_wait blocks", async () => {
      const library = checkedLibrary(backend);
      library.open();
      library.initial(2);
      rig.clearCalls();
      await rig.misbehave({ name: "int_wait", hang: true });
      let ended = false;
      const wait = assert.rejects(library.int_wait(2, 1), LibraryError).finally(() => (ended = true));
      while ((await rig.calls({ reads: true })).length === 0);

      library.set_command(2, 0, -1234);
      assert.equal(library.get_command(2, 0), -1234);
      assert.equal(ended, false);
      await rig.behave();
      await wait;
    });
  });

  describe("on other builds", () => {
    let rig;
    beforeEach(function () {
      needsCompiler(this);
    });
    afterEach(() => rig?.close());

    it("loads the oldest build, and lacks just what that lacks", async () => {
      rig = await startNativeRig({ cards, without: NOT_IN_OLDEST_BUILD });
      const library = checkedLibrary(loadBinding(rig.library));
      const lacking = PROTOTYPES.filter(({ name }) => !library.has(name)).map(({ symbol }) => symbol);
      assert.ok(lacking.includes("_m114_int_wait") && lacking.includes("_mnet_close"));
      assert.deepEqual(lacking, NOT_IN_OLDEST_BUILD);
      assert.equal(library.open(), 1);
    });

    it("takes Motionnet from the main library when that exports it", async () => {
      rig = await startNativeRig({ cards });
      await rig.misbehave({ name: "mnet_io_input", reply: { result: 0xa5 } });
      assert.equal(loadBinding(rig.library)("mnet_io_input")(0, 1, 0), 0xa5);
    });

    it("works without Motionnet's library, and says what is wrong with it only when it is used", async () => {
      rig = await startNativeRig({ cards, separateMnet: true });
      const file = motionnetFile(rig);
      const [damaged, absent] = [1, 2].map(() => checkedLibrary(loadBinding(rig.library)));
      writeFileSync(file, "damaged");
      assertThrowsInWords(() => damaged.mnet_close(), /MNet.* is not a library/);
      rmSync(file);
      assertThrowsInWords(() => absent.mnet_close(), /Put TPM's MNet\.dll .* beside the main library/);
      assert.equal(absent.open(), 1);
    });
  });
});
