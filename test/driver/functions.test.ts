import assert from "node:assert/strict";
import { FUNCTION_NAMES, FUNCTIONS, symbolOf } from "../../lib/driver/functions";
import { PROTOTYPES } from "../support/native/prototypes";

const BITS = { u8: 8, u16: 16, i16: 16, u32: 32, i32: 32, f32: 32, str: 32 };

describe("the function table", () => {
  it("has the 191 functions of TPM's that we know, and no other", () => {
    assert.equal(PROTOTYPES.length, 191);
    assert.deepEqual(FUNCTION_NAMES.map(symbolOf).sort(), PROTOTYPES.map(({ symbol }) => symbol).sort());
  });

  it("gives each its parameters in order, with their names, types, directions and lengths", () => {
    for (const { name, parameters } of PROTOTYPES) {
      const ours = FUNCTIONS[name].parameters.map(({ name, type, direction, length }) => ({
        name,
        type,
        out: direction === "out",
        length,
      }));
      assert.deepEqual({ [name]: ours }, { [name]: parameters });
    }
  });

  it("knows which results are answers", () => {
    for (const { name, returns } of PROTOTYPES) assert.equal(FUNCTIONS[name].returns, returns, name);
  });

  it("pushes as many bytes on the x86 stack as TPM's import libraries pop", () => {
    const known = PROTOTYPES.filter(({ stackBytes }) => stackBytes !== undefined);
    assert.equal(known.length, 190);
    for (const { name, stackBytes } of known) {
      const slots = FUNCTIONS[name].parameters.map(({ type, direction, length }) =>
        direction === "out" || length ? 1 : Math.ceil(BITS[type] / 32),
      );
      assert.equal(4 * slots.reduce((sum, one) => sum + one, 0), stackBytes, name);
    }
  });

  it("allows no value that the C type would wrap", () => {
    for (const { name, inputs } of PROTOTYPES) {
      inputs.forEach(({ type }, index) => {
        if (type === "str" || type === "f32") return;
        const { min, max } = FUNCTIONS[name].parameters[index];
        const lowest = type.startsWith("u") ? 0 : -(2 ** (BITS[type] - 1));
        assert.ok(lowest <= min && min < max && max < lowest + 2 ** BITS[type], `${name}, input ${index}`);
      });
    }
  });

  it("counts nothing as a mere read that sets, starts or stops something", () => {
    const reads = FUNCTION_NAMES.filter((name) => !FUNCTIONS[name].changes);
    const odd = reads.filter((name) => !/^(mnet_)?(get|check)_|io_input$/.test(name));
    assert.deepEqual(odd.sort(), ["gen_aes_key", "int_check", "int_wait", "motion_done"]);
  });
});
