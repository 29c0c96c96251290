import { GANTRY } from "../support/editor-page";

const rows = (make: (n: number) => object) => Array.from({ length: 64 }, (_, n) => make(n));

/** 64 rows in each table: `sensor0`… on slaves 1 and 2, and `valve0`… on slaves 3 and 4. */
export const LARGE_CARD = {
  ...GANTRY,
  inputs: rows((n) => ({
    ...{ name: `sensor${n}`, slave: 1 + (n >> 5), bit: n % 32 },
    ...(n % 4 === 1 && { follows: `valve${n}`, after: 200 }),
  })),
  outputs: rows((n) => ({ name: `valve${n}`, slave: 3 + (n >> 5), bit: n % 32 })),
  interlocks: rows((n) => ({ guards: `x, valve${n}`, needs: `sensor${n}, not valve0, z <= ${n}` })),
};
