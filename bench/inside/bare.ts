// The baselines that are a child process with nothing of the package in it. Without a role, it only echoes.
import type * as Koffi from "koffi";

const [role, koffiPath = "", libraryPath = "", ...rest] = process.argv.slice(2);

function openLibrary(): Koffi.IKoffiLib {
  const library = (module.require(koffiPath) as typeof Koffi).load(libraryPath);
  library.func("short _m114_open(void *)")(new Uint16Array(1));
  return library;
}

/** Makes the scan's four calls for each axis with an encoder, and does nothing with their answers. */
function poll([axes = 0, periodMs]: number[]): void {
  const library = openLibrary();
  const motion = library.func("short _m114_motion_done(ushort, ushort)");
  const signals = library.func("short _m114_get_io_status(ushort, ushort, void *)");
  const counters = ["command", "position"].map((name) =>
    library.func(`short _m114_get_${name}(ushort, ushort, void *)`),
  );
  const word = new Uint32Array(1);
  setInterval(() => {
    for (let axis = 0; axis < axes; axis++) {
      motion(axis >> 3, axis & 7);
      signals(axis >> 3, axis & 7, word);
      for (const read of counters) read(axis >> 3, axis & 7, word);
    }
  }, periodMs);
}

/** Answers with the periods of its next ticks, in ms. */
function timeTicks(count: number): void {
  const times: number[] = [];
  const timer = setInterval(() => {
    if (times.push(performance.now()) <= count) return;
    clearInterval(timer);
    process.send?.(times.slice(1).map((time, at) => time - (times[at] ?? 0)));
  }, 1);
}

/** Tops the card's queue up each millisecond, and checks nothing. */
function feed([card, segments = 0, segmentMs = 0]: number[]): void {
  const library = openLibrary();
  const line = library.func(
    "short _m114_start_tr_line2(ushort, ushort *, int, int, uint, uint, float, float)",
  );
  const held = library.func("short _m114_get_continuous_buffer_status(ushort, ushort)");
  const [pair, rate] = [new Uint16Array([0, 1]), 100_000];
  let left = segments;
  const timer = setInterval(() => {
    for (; left > 0 && held(card, 0) < 3; left--) {
      line(card, pair, (rate * segmentMs) / 1000, 0, rate, rate, 0, 0);
    }
    if (left > 0) return;
    clearInterval(timer);
    process.send?.("fed");
  }, 1);
}

if (role === "ticks") timeTicks(2000);
if (role === "feed") process.once("message", () => feed(rest.map(Number)));
if (role === "poll") poll(rest.map(Number));
process.on("message", (message) => process.send?.(message));
process.on("disconnect", () => process.exit());
