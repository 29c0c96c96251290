// The middle process of an `OrphanProcess`: starts Node.js with its own arguments, prints the new id, and ends.
import { spawn } from "node:child_process";
import { writeSync } from "node:fs";

// Standard error and the message pipe are handed on untouched.
const child = spawn(process.execPath, process.argv.slice(2), {
  detached: true,
  windowsHide: true,
  stdio: ["ignore", "ignore", 2, 3],
});
// With no id the start has failed, and the unhandled "error" event prints why.
if (child.pid !== undefined) {
  child.unref();
  writeSync(1, String(child.pid));
}
