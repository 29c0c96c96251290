export { GcodeError } from "./error";
export { type GcodeOptions, GcodeReader, type GcodeWarning } from "./reader";
export { scanAxes } from "./scan";
