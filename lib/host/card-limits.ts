// What the nodes' fields and forms need to know of the card and its library.
export { AUTO_COMPARE, BAUD_RATE, MOST_PORTS, RING_ADDRESSES } from "../driver/values";
export { findRawFunction, RAW_FUNCTIONS } from "../motion/commands/raw-call-table";
export type { RawFunction } from "../motion/commands/raw-call-table";
