// The comparator's codes. Where it stops an axis tells what it compared, and how.
import * as V from "../../driver/values";
import { disarmComparator, RAMPED, RATE, START_RATE } from "../bench";
import type { Bench, Check } from "../bench";
import { hex } from "../findings";
import { refusalOf, verdictOf } from "./verdicts";

const WAY = 240;
const MARK = WAY / 2;
const RAMP = ((START_RATE + RATE) / 2) * RAMPED[3];
const SLACK = 10;
/** Each counter starts from a value of its own. */
const STARTS = { error: 0, command: 1000, feedback: 2000, general: 3000 };

interface Trial {
  source?: keyof typeof V.COMPARE_SOURCE;
  method?: keyof typeof V.COMPARE_METHOD;
  action?: keyof typeof V.COMPARE_ACTION;
  downwards?: boolean;
  /** How far the axis gets. */
  goes: number;
}

const bothWays = (method: Trial["method"], up: number, down: number): Trial[] => [
  { method, goes: up },
  { method, downwards: true, goes: down },
];

const TRIALS: readonly Trial[] = [
  ...bothWays("off", WAY, WAY),
  ...bothWays("equal", MARK, MARK),
  ...bothWays("equal-up", MARK, WAY),
  ...bothWays("equal-down", WAY, MARK),
  ...bothWays("below", 0, MARK),
  ...bothWays("above", MARK, 0),
  { source: "feedback", goes: MARK },
  { source: "error", goes: MARK },
  { source: "general", goes: MARK },
  { action: "event", goes: WAY },
  { action: "ramp", goes: MARK + RAMP },
];

async function differenceIn(bench: Bench, trial: Trial): Promise<string | undefined> {
  const { x } = bench;
  const { source = "command", method = "equal", action = "immediate", downwards, goes } = trial;
  const sign = downwards ? -1 : 1;
  // With no motor the encoder stands still, so the error counter then counts every pulse.
  x.set_feedback_src(source === "error" ? V.FEEDBACK.encoder : V.FEEDBACK.none);
  x.set_command(STARTS.command);
  x.set_position(STARTS.feedback);
  x.set_general_counter(V.GENERAL_SOURCE.command, STARTS.general);
  x.reset_error_counter();
  const codes = [V.COMPARE_SOURCE[source], V.COMPARE_METHOD[method], V.COMPARE_ACTION[action]] as const;
  const name = `${source}, ${method}, ${action} (${codes.join(", ")})`;
  const refusal = refusalOf(() => x.set_general_comparator(...codes, STARTS[source] + sign * MARK));
  if (refusal) return `${name} was refused with ${refusal}`;
  const went = sign * (await bench.move(x, sign * WAY));
  if (Math.abs(went - goes) <= SLACK) return undefined;
  return `${name} let a move ${downwards ? "down" : "up"} go ${Math.abs(went)} pulses, not ${goes}`;
}

/** What the library tells of a comparator that is met. */
function readBack({ x }: Bench): string[] {
  const data = x.get_command() - MARK;
  const bit = 2 ** (V.COMPARATOR.general - 1);
  const differences: string[] = [];
  const refusal = refusalOf(() => {
    x.set_general_comparator(V.COMPARE_SOURCE.command, V.COMPARE_METHOD.above, V.COMPARE_ACTION.event, data);
    const [held, status] = [x.check_compare_data(V.COMPARATOR.general), x.check_compare_status()];
    if (held !== data) differences.push(`comp_type ${V.COMPARATOR.general} gave ${held}, not ${data}`);
    if (!(status & bit)) differences.push(`cmp_sts was ${hex(status)}, without ${hex(bit)}`);
  });
  return refusal ? [`reading the comparator back was refused with ${refusal}`] : differences;
}

export const comparatorCodes: Check = {
  subject: "comparator codes",
  avoid: "Do not use the actions watch and trigger of m114-compare.",
  async run(bench) {
    const differences: string[] = [];
    for (const trial of TRIALS) {
      const difference = await differenceIn(bench, trial);
      if (difference) differences.push(difference);
    }
    differences.push(...readBack(bench));
    refusalOf(() => disarmComparator(bench.x));
    if ((await bench.move(bench.x, WAY)) !== WAY) {
      const saw = `The comparator of axis 0 cannot be turned off: ${differences.join("; ")}.`;
      return { status: "problem", saw, remedy: `Switch the PC off and on. ${this.avoid}` };
    }
    return verdictOf(differences, "Every source, method and action stopped the axis where it should.");
  },
};
