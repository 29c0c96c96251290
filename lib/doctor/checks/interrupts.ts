// Whether the card's interrupts reach the program. That depends on the board and on TPM's driver.
import { ignoringErrors } from "../../contract/ignoring-errors";
import { LibraryError } from "../../driver/errors";
import { INTERRUPT } from "../../driver/values";
import { PollingTooSlow, type Bench, type Check } from "../bench";
import { hex } from "../findings";
import { verdictOf } from "./verdicts";

/** Not axis 0, whose mask could be mistaken for a count or a flag. */
const AXIS = 1;
const STEP = 200;
const WAIT_MS = 1000;

/** Makes a move, and returns the error with which the wait for its interrupt ended, if any. */
async function waitThroughMove(bench: Bench): Promise<unknown> {
  const { library, cardNo, clock, y } = bench;
  const began = clock.now();
  let ended: { error?: unknown } | undefined;
  // The wait begins first, since the library may not keep an interrupt for a later one.
  library.int_wait(cardNo, WAIT_MS).then(
    () => (ended = {}),
    (error: unknown) => (ended = { error }),
  );
  let moved: number;
  try {
    await bench.move(y, STEP);
    moved = clock.now();
  } finally {
    ignoringErrors(() => y.imd_stop());
    // Closing the library would free memory that the waiting thread still uses.
    while (!ended && clock.now() < began + 2 * WAIT_MS) await bench.pause(1);
  }
  if (!ended) throw new Error(`int_wait did not return within ${2 * WAIT_MS} ms.`);
  if (ended.error && moved > began + WAIT_MS) throw new PollingTooSlow();
  return ended.error;
}

export const interrupts: Check = {
  subject: "interrupts",
  avoid:
    'In m114-interrupt, do not trust events whose source is "interrupt", or rely on pulses shorter than a scan.',
  async run(bench) {
    const { library, cardNo, model, y } = bench;
    if (!model.interrupts)
      return { status: "note", saw: "This model has none, so there is nothing to check." };
    y.set_int_factor(INTERRUPT.normalStop);
    library.int_control(cardNo, 1);
    const error = await waitThroughMove(bench);
    if (error instanceof LibraryError)
      return { status: "differs", saw: `int_wait ended with ${error.codeName}.` };
    if (error instanceof Error) throw error;
    const { int_axes: axes } = library.int_check(cardNo);
    const { event_int: word } = y.get_int_status();
    const differences: string[] = [];
    if (!(axes & (2 ** AXIS)))
      differences.push(`int_check gave the axes ${hex(axes)}, without ${hex(2 ** AXIS)}`);
    if (word !== INTERRUPT.normalStop)
      differences.push(`the event word was ${hex(word)}, not ${hex(INTERRUPT.normalStop)}`);
    return verdictOf(differences, "The end of a move wakes int_wait, and names its axis and its event.");
  },
};
