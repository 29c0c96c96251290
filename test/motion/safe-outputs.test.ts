import assert from "node:assert/strict";
import { codeOf, LibraryError } from "../../lib/driver/errors";
import { SafeOutputs } from "../../lib/motion/machine/safe-outputs";

describe("safe outputs", () => {
  const failing = (name) => () => {
    throw new LibraryError(codeOf(name));
  };

  it("are all set although one fails, and the failure is reported", () => {
    const [outputs, set] = [new SafeOutputs(), [] as string[]];
    outputs.set("absent", failing("NotSupported"));
    outputs.set("broken", failing("CardNotExist"));
    outputs.set("valve", () => set.push("valve"));
    assert.throws(() => outputs.apply(), { codeName: "CardNotExist" });
    assert.deepEqual(set, ["valve"]);
  });

  it("are set each time, but for those that are needed once", () => {
    const [outputs, set] = [new SafeOutputs(), [] as string[]];
    outputs.set("valve", () => set.push("valve"));
    outputs.setOnce("trigger", () => set.push("trigger"));
    outputs.apply();
    outputs.apply();
    assert.deepEqual(set, ["valve", "trigger", "valve"]);
  });
});
