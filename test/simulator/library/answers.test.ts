// The fixture holds what TPM's library of 2015-11 answered, when it was run on a model of the card's chip.
import assert from "node:assert/strict";
import type { UntypedCall } from "../../../lib/driver/library";
import { LibraryError } from "../../../lib/driver/errors";
import type { ModelName } from "../../../lib/driver/values";
import { ManualClock } from "../../../lib/simulator/manual-clock";
import { Simulator } from "../../../lib/simulator/simulator";
import ANSWERS from "../../fixtures/library-answers.json";
import { PROTOTYPES } from "../../support/native/prototypes";

/** Registers of the chip that were made to read as given. */
type Pins = Partial<Record<"axis" | "RSTS" | "RCUN1" | "RCUN2" | "RIST" | "REST", number>>;

// States in the chip's extended status register.
const MOVING = 12;
const THREE_MOVES = MOVING | (3 << 20);
const THREE_TRIGGERS = 3 << 18;
const LATCH_EVENT = 1 << 14;
const LIMIT_STOP = 1 << 5;

function openCard(model: ModelName) {
  const clock = new ManualClock();
  const simulator = new Simulator();
  const card = simulator.addCard({ cardNo: 0, model, clock });
  // The backend has none of our range checks in front of it.
  const call = (name: string, ...inputs: unknown[]) =>
    (simulator.backend(name as never) as UntypedCall)(...inputs);
  const move = (axis: number) => call("start_tr_move", 0, axis, 10_000, 0, 5000, 0.1, 0.1);

  /** Brings the card to the state that the pins show. */
  function imitate({ axis, RSTS, RCUN1, RCUN2, RIST, REST }: Pins) {
    if (RCUN1) {
      while (call("get_command", 0, axis) !== RCUN1) clock.advance(0.01);
      call("set_position", 0, axis, RCUN2);
    } else if (RSTS === MOVING) move(axis);
    else if (RSTS === THREE_MOVES) for (let held = 0; held < 3; held++) move(axis);
    else if (RSTS === THREE_TRIGGERS) {
      call("enable_trigger_comparator", 0, axis, 0, 1, 1);
      for (const position of [2, 3]) call("add_trigger_comparator", 0, axis, position);
    } else if (RIST === LATCH_EVENT) {
      call("set_int_factor", 0, axis, RIST);
      card.trip(axis, "latch", true);
    } else {
      assert.equal(REST, LIMIT_STOP);
      move(axis);
      card.trip(axis, "positive-limit", true);
    }
  }

  function initialise() {
    call("initial", 0);
    // The model's inputs are idle whatever their logic. The simulator's are active low.
    for (const { index } of card.axes) {
      call("set_alm", 0, index, 0, 0);
      call("set_ltc_logic", 0, index, 0);
    }
  }

  async function answer(name: string, inputs: unknown[]) {
    const { outputs, returns } = PROTOTYPES.find((prototype) => prototype.name === name);
    try {
      const pending = call(name, ...inputs);
      clock.advance(1000);
      const result = await pending;
      if (returns === "value") return { returns: result, outputs: {} };
      const named = outputs.length === 1 ? { [outputs[0].name]: result } : (result ?? {});
      return { returns: 0, outputs: outputs.length > 0 ? named : {} };
    } catch (error) {
      if (!(error instanceof LibraryError)) throw error;
      return { returns: error.code, outputs: {} };
    }
  }

  call("open");
  return { call, imitate, initialise, answer };
}

describe("simulator: the library's answers", () => {
  for (const { call, args, returns, outputs, model, initialised = true, before = [], note } of ANSWERS) {
    it(`${model}: ${call}(${JSON.stringify(args).slice(1, -1)})${note ? `, ${note}` : ""}`, async () => {
      const card = openCard(model as ModelName);
      if (initialised) card.initialise();
      for (const step of before) {
        if (Array.isArray(step)) card.call(...(step as [string]));
        else card.imitate(step);
      }
      assert.deepEqual(await card.answer(call, args), { returns, outputs });
    });
  }
});
