// Does what `taskkill /T /F /PID` does, which Wine 8 cannot: ends a process, and all that descend from it.
// Runs on 64-bit Windows Node.js, and prints the ids that it ended.
import { Buffer } from "node:buffer";
import { log } from "node:console";
import process from "node:process";
import koffi from "koffi";

const kernel32 = koffi.load("kernel32.dll");
const snapshotOf = kernel32.func("intptr_t CreateToolhelp32Snapshot(uint32_t, uint32_t)");
const [first, next] = ["First", "Next"].map((name) =>
  kernel32.func(`int Process32${name}W(intptr_t, void *)`),
);

const ALL_PROCESSES = 2;
// PROCESSENTRY32W.
const ENTRY = { size: 568, pid: 8, parentPid: 32 };

const snapshot = snapshotOf(ALL_PROCESSES, 0);
const entry = Buffer.alloc(ENTRY.size);
entry.writeUInt32LE(ENTRY.size);
const parents = new Map();
for (let found = first(snapshot, entry); found; found = next(snapshot, entry))
  parents.set(entry.readUInt32LE(ENTRY.pid), entry.readUInt32LE(ENTRY.parentPid));

const tree = new Set([Number(process.argv[2])]);
for (const member of tree) for (const [pid, parent] of parents) if (parent === member) tree.add(pid);
// Children first, so that none gets the time to notice its parent's end.
for (const pid of [...tree].reverse()) process.kill(pid, "SIGKILL");
log(`ended ${[...tree].join(" ")}`);
