import type { Library } from "./library";

/** `initial` resets the chip and switches every servo off. The library needs it only once for each card in a process. */
export function withInitialOnce(library: Library): Library {
  const initialised = new Set<number>();
  const initial = (cardNo: number): void => {
    if (!initialised.has(cardNo)) library.initial(cardNo);
    initialised.add(cardNo);
  };
  return { ...library, initial };
}
