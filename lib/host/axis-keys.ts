// The nodes' way to the driver process's rule for naming axes.
export { isAll, isKeyOf } from "../motion/axis/keys";
