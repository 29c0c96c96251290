export { GcodeError } from "./error";
export { type GcodeOptions, GcodeReader } from "./reader";
export { scanAxes } from "./scan";
