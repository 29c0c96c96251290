// The fixture holds how TPM's library moved on the reference card. test/reference/record-runs.ts records it.
import assert from "node:assert/strict";
import RECORDINGS from "../../fixtures/library-runs.json";
import { differences } from "./replay";
import { RUNS } from "./runs";

describe("simulator: moves as the reference card did", () => {
  for (const [title, run] of Object.entries(RUNS)) {
    it(title, () => assert.deepEqual(differences(run, RECORDINGS[title]), []));
  }
});
