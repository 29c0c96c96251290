export { GcodeError } from "./error";
export { type GcodeOptions, GcodeReader } from "./reader";
