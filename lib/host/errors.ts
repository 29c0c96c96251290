// The nodes' way to the error that the driver process uses too.
export { MotionError, required } from "../motion/errors";
