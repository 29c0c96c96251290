import assert from "node:assert/strict";
import { MotionError } from "../../lib/contract/errors";
import { LibraryError } from "../../lib/driver/errors";

/** TPM's names, from -14801 down. */
const NAMES = [
  ..."OpenCardFailed MapMemoryFailed CardNumberRepeated CardNotExist CardNotInitYet".split(" "),
  ..."LoadLibraryFailed OpenMNetFailed InvalidCardNumber InvalidAxisNumber".split(" "),
  ...Array.from({ length: 12 }, (_, index) => `InvalidParameter${index + 1}`),
  ..."SlowDownPointError Err3PointsInput GetCenterFailed CompareBufferFull AxisNotStoppedYet".split(" "),
  ..."ObsoleteFunction GetSecureIdFailed GenAesKeyFailed NotSupported SetAutoCmpFifoFailed".split(" "),
  ..."InvalidBoardID LoadFileFailed SetInterruptFailed WaitInterruptFailed WaitInterruptTimeout".split(" "),
];

describe("TPM's error codes", () => {
  it("each have their name, and a cause and a remedy of their own", () => {
    const sentences = NAMES.map((name, index) => {
      const code = -14801 - index;
      const error = new LibraryError(code, "_m114_initial");
      const [start, sentence] = MotionError.from(error).message.split(": ");
      assert.equal(error.codeName, name);
      assert.equal(start, `_m114_initial failed with ${name} (${code})`);
      assert.match(sentence, /^[a-zM].{15,}\. [A-Z].{8,}\.$/);
      return sentence;
    });
    assert.equal(new Set(sentences).size, 36);
  });

  it("include those of Motionnet", () => {
    assert.match(MotionError.from(new LibraryError(-74)).message, /FailGetDeviceTable.*scan timed out/);
  });

  it("keep the number of one that we do not know", () => {
    for (const code of [-1, -14800, -14837]) {
      assert.match(
        MotionError.from(new LibraryError(code)).message,
        new RegExp(`Unknown \\(${code}\\).*Ask TPM`),
      );
    }
  });

  it("reach a flow as LIBRARY_ERROR, with the code and the name as its cause", () => {
    const { code, message, cause } = MotionError.from(new LibraryError(-14826, "_m114_tv_move"), "x");
    assert.equal(code, "LIBRARY_ERROR");
    assert.match(message, /^x: _m114_tv_move failed/);
    assert.deepEqual(cause, { code: -14826, name: "AxisNotStoppedYet", function: "_m114_tv_move" });
  });
});
