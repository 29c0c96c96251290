import type { Library } from "./library";

function oncePerCard(call: (cardNo: number) => void): (cardNo: number) => void {
  const done = new Set<number>();
  return (cardNo) => {
    if (!done.has(cardNo)) call(cardNo);
    done.add(cardNo);
  };
}

/**
 * For a card that opens again in one process. `initial` would reset its chip and switch its servos off. `open_mnet`
 * would take new ring slots, of which a process has eight.
 */
export function openingOnce(library: Library): Library {
  return { ...library, initial: oncePerCard(library.initial), open_mnet: oncePerCard(library.open_mnet) };
}
