// Builds a reference card in a temporary folder, and reads what happened on it. See README.md.
const { execFileSync } = require("node:child_process");
const { createHash } = require("node:crypto");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { exportsSource, prototypes } = require("./prototypes");

/** The git blob id of the one build whose card search src/emulator.c can replace. */
const BUILD = "717324018c454c5c8f5fa8ad4056841a066e64d6";
const AXES_OF = { "PCE-M114GM": 4, "PCE-M118GL": 8 };
const SOURCES = path.join(__dirname, "src");
/** These hold the path of the card's folder. */
const PER_CARD = ["card.c", "journal.c"];
const TRACE_COLUMNS = 17;
const FAR = 1e15;
const READS = [...prototypes.keys()].filter((name) => /^(get_|check_|motion_done)/.test(name));

function checkBuild(dll) {
  const bytes = fs.readFileSync(dll);
  const id = createHash("sha1").update(`blob ${bytes.length}\0`).update(bytes).digest("hex");
  if (id !== BUILD) throw new Error(`${dll} is not the 32-bit PCI_M114.dll of 2015-11 (git blob ${BUILD})`);
}

const folders = new Set();
process.once("exit", () => folders.forEach(removeFolder));

function makeFolder() {
  const dir = fs.mkdtempSync(path.join(os.tmpdir(), "reference-card-"));
  folders.add(dir);
  return dir;
}

function removeFolder(dir) {
  folders.delete(dir);
  fs.rmSync(dir, { recursive: true, force: true });
}

const cc = (cwd, ...args) => execFileSync("cc", ["-D_GNU_SOURCE", "-fPIC", "-I", SOURCES, ...args], { cwd });
const source = (file) => path.join(SOURCES, file);
let objectFolder;

/** Compiles, once in a process, all that is the same for every card. */
function commonObjects() {
  if (!objectFolder) {
    const dir = makeFolder();
    const files = fs.readdirSync(SOURCES).filter((file) => file.endsWith(".c") && !PER_CARD.includes(file));
    fs.writeFileSync(path.join(dir, "exports.c"), exportsSource());
    cc(dir, "-c", "exports.c");
    cc(dir, "-O2", "-c", ...files.map(source));
    objectFolder = dir;
  }
  return fs
    .readdirSync(objectFolder)
    .filter((file) => file.endsWith(".o"))
    .map((file) => path.join(objectFolder, file));
}

function compile(dir) {
  const model = commonObjects().filter((file) => path.basename(file) !== "console.o");
  cc(
    dir,
    `-DCARD_DIR=${JSON.stringify(dir)}`,
    "-O2",
    "-shared",
    "-Wl,-Bsymbolic-functions,-z,nodelete",
    "-o",
    "card.so",
    ...PER_CARD.map(source),
    ...model,
    "-lunicorn",
    "-lm",
    "-pthread",
  );
  cc(dir, "-o", "console", path.join(objectFolder, "console.o"), path.join(dir, "card.so"));
}

function readDoubles(file, first) {
  const size = Float64Array.BYTES_PER_ELEMENT;
  const descriptor = fs.openSync(file, "r");
  const cells = new Float64Array(Math.floor(fs.fstatSync(descriptor).size / size) - first);
  fs.readSync(descriptor, cells, 0, cells.byteLength, first * size);
  fs.closeSync(descriptor);
  return cells;
}

/** A number is a switch's edge, and it is on from there outwards. A pair is the stretch where it is on. */
function placeSwitches({ indexEvery = 0, ...switches }, axis) {
  const stretch = (name, at) =>
    Array.isArray(at) ? at : name === "negativeLimit" || name === "home" ? [-FAR, at] : [at, FAR];
  const placed = Object.entries(switches).filter(([, at]) => at !== undefined);
  return [
    `index ${axis} ${indexEvery}`,
    ...placed.map(([name, at]) => `switch ${axis} ${name} ${stretch(name, at).join(" ")}`),
  ];
}

/** Positions are in pulses from where the machine starts, speeds in pulses a second, times in seconds of the monotonic clock. */
function referenceCard({
  dll,
  model = "PCE-M114GM",
  axes = [],
  cardNo = 0,
  reloadAtStop = false,
  rampsEarly = false,
  compareCountsDown = false,
  logWrites = false,
}) {
  if (!AXES_OF[model]) throw new Error(`The model is one of ${Object.keys(AXES_OF).join(", ")}`);
  checkBuild(dll);
  const dir = makeFolder();
  compile(dir);

  const run = (...commands) =>
    execFileSync(path.join(dir, "console"), { input: commands.join("\n"), encoding: "utf8", stdio: "pipe" });
  const state = () => JSON.parse(run("state"));
  let steppedTime;
  let step;
  const catchUp = () => steppedTime ?? state();
  // What follows the last line end is empty, or still being written.
  const lines = (file) =>
    fs
      .readFileSync(path.join(dir, file), "utf8")
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  const events = (kind) => (catchUp(), lines("events").filter(({ event }) => event === kind));
  run(
    `create ${AXES_OF[model]} ${cardNo} ${+reloadAtStop} ${+rampsEarly} ${+compareCountsDown} ${+logWrites} ${path.resolve(dll)}`,
    ...axes.flatMap((switches, axis) => placeSwitches(switches ?? {}, axis)),
    "state",
  );

  return {
    settings: { backend: "library", library: path.join(dir, "card.so"), cardNo },
    now: () => steppedTime ?? Number(process.hrtime.bigint()) / 1e9,
    /** Loads the card into this process. From the first call on, its time moves only here. It must be above 0. */
    stepTo(time) {
      step ??= require("koffi").load(path.join(dir, "card.so")).func("void card_step_to(double)");
      step((steppedTime = time));
    },
    /** Drops the calls and events so far, which would make a long test slow. The trace stays. */
    forget: () => ["calls", "reads", "events"].forEach((file) => fs.truncateSync(path.join(dir, file))),
    /** `{ t, pid, name, args, outputs, returns, refused }` */
    calls(pattern = /./) {
      const reads = READS.some((name) => pattern.test(name)) ? lines("reads") : [];
      return [...lines("calls"), ...reads].filter(({ name }) => pattern.test(name)).sort((a, b) => a.t - b.t);
    },
    refusals: () => lines("calls").filter(({ refused }) => refused),
    /** `{ t, position, speed }` each millisecond while any axis runs. All axes have the same rows. */
    trace(axis, firstRow = 0) {
      catchUp();
      const cells = readDoubles(path.join(dir, "trace"), firstRow * TRACE_COLUMNS);
      return Array.from({ length: Math.floor(cells.length / TRACE_COLUMNS) }, (_, row) => {
        const at = row * TRACE_COLUMNS;
        return { t: cells[at], position: cells[at + 1 + 2 * axis], speed: cells[at + 2 + 2 * axis] };
      });
    },
    truePosition: (axis) => state().axes[axis].position,
    servoOn: (axis) => state().axes[axis].servoOn,
    output: (channel) => Boolean((state().outputs >> channel) & 1),
    /** `{ t, axis, speed, position, why }` where the pulses ended above that speed. A good ramp ends a pulse or two early, so not at 0. */
    deadStops: (above = 2500) => events("stop").filter(({ speed }) => Math.abs(speed) > above),
    /** `{ t, axis, position }` of each trigger pulse. Those of auto compare also have `channel`. */
    triggers: () => events("trigger"),
    /** Forces an input (see INPUT_LIST in src/card.h), for good or for some seconds. `null` lets it go. */
    setInput: (axis, input, level, seconds = FAR) =>
      void run(`input ${axis} ${input} ${+Boolean(level)} ${level === null ? 0 : seconds}`),
    /** Puts a switch on the stretch between two positions. */
    placeSwitch: (axis, input, from, to) => void run(`switch ${axis} ${input} ${from} ${to}`),
    /** `{ t, axis, what }`. A check that gets any has left the ground that the model covers. */
    unmodelled: () => events("unmodelled"),
    /** For call.js: the console (src/console.c), and what was written to the card. */
    run,
    writes: () => lines("writes"),
    remove: () => removeFolder(dir),
  };
}

module.exports = { checkBuild, referenceCard };
