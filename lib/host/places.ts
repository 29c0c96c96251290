// The nodes' way to the names that the driver process uses too.
export { PLACE_NAMES } from "../motion/path/program";
