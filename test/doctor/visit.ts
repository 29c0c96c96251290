// A whole visit of the doctor, on simulated time.
import { examine } from "../../lib/doctor/examine";
import { conclude } from "../../lib/doctor/report";
import { simulateUser } from "../../lib/doctor/simulated";
import { checkedLibrary } from "../../lib/driver/library";
import { ManualClock } from "../../lib/simulator/manual-clock";
import { Simulator } from "../../lib/simulator/simulator";

const LONGEST_VISIT_MS = 200_000;

export async function visit({
  cards = [0],
  model = "PCE-M114GM",
  quirks = {},
  axes = {},
  /** Stand-ins for functions: each gets the real one, the scene, and the inputs. */
  replace = {},
  /** Runs before the visit, and `each` in every step of it. */
  before = (scene) => void scene,
  each = (scene) => void scene,
  hand = true,
  /** The computer wakes the doctor no more often than this. */
  stepMs = 2,
  ...options
} = {}) {
  const clock = new ManualClock();
  const simulator = new Simulator();
  const [sim] = cards.map((cardNo) => simulator.addCard({ cardNo, model, clock, quirks, axes }));
  const interruption = new AbortController();
  const [calls, made, asked] = [[], [], []];
  const scene = { sim, clock, calls, made, asked, interrupt: () => interruption.abort() };
  const backend = (name) => {
    const call = simulator.backend(name);
    return replace[name] ? (...inputs) => replace[name](call, scene, ...inputs) : call;
  };
  const library = checkedLibrary(backend, (name) => (inputs) => calls.push([name, ...inputs]));
  const reporter = {
    found: (finding) => made.push(finding),
    ask(request) {
      asked.push(request);
      if (hand) simulateUser(sim, clock, request);
    },
  };
  const slowClock = {
    now: () => clock.now(),
    after: (delay, callback) => clock.after(Math.max(delay, stepMs), callback),
  };
  const settings = {
    allowReset: false,
    pulses: true,
    switchAxis: 0,
    waitMs: 1000,
    pulseOutput: 1,
    ...options,
  };
  before(scene);
  let over = false;
  const context = { clock: slowClock, reporter, signal: interruption.signal };
  const visiting = examine(library, settings, context, async () => {});
  void visiting.finally(() => (over = true));
  for (await new Promise(setImmediate); !over; await new Promise(setImmediate)) {
    if (clock.nextDue > LONGEST_VISIT_MS) throw new Error("The visit does not end.");
    clock.advanceTo(clock.nextDue);
    each(scene);
  }
  await visiting;
  const report = conclude(made, { pulses: settings.pulses, interrupted: interruption.signal.aborted });
  const about = (subject) => report.findings.find((finding) => finding.subject === subject);
  const having = (wanted) =>
    report.findings.filter(({ status }) => status === wanted).map(({ subject }) => subject);
  return { ...scene, ...report, about, having, moving: () => sim.axes.some(({ job }) => job) };
}
