// Random stories of ordinary commands. A story's seed alone decides its card, its axes and its commands.
import { NodeRedProcess } from "../support/node-red-process";
import { Rig } from "./rig";
import * as paths from "./stories/paths";
import { Random } from "./stories/random";
import { axesOf, buildOf, hasRing, linearAxes, MIDDLE, wholeNumber, type Episode } from "./stories/setting";
import * as singleAxis from "./stories/single-axis";

const FIRST_SEED = wholeNumber("REFERENCE_SEED", 1);
const STORIES = wholeNumber("REFERENCE_STORIES", 6);
const EPISODES_IN_A_STORY = 5;
const EPISODES: Record<string, Episode> = { ...singleAxis, ...paths };
/** A list such as `arcs,helix` gives every story just these. */
const CHOSEN = process.env.REFERENCE_EPISODES?.split(",");
/** An axis that an episode has left further from the middle is brought back. */
const REACH = 12;

/** Stories in a row deal from one deck, so that a few of them have every episode. */
function episodesOf(seed: number) {
  if (CHOSEN) return CHOSEN.filter((name) => name !== (hasRing(seed) ? "twoAtOnce" : "turningTable"));
  const deck = new Random(0).shuffled(Object.keys(EPISODES).filter((name) => name !== "turningTable"));
  const hand = Array.from(
    { length: EPISODES_IN_A_STORY },
    (_, place) => deck[(seed * EPISODES_IN_A_STORY + place) % deck.length],
  );
  // Two interpolations need all four axes.
  return hasRing(seed) ? [...hand.filter((name) => name !== "twoAtOnce"), "turningTable"] : hand;
}

async function comeBack(rig: Rig) {
  const status = await rig.status();
  const far = linearAxes(rig).filter(({ name }) => Math.abs(status[name].position - MIDDLE) > REACH);
  if (far.length > 0) await rig.goTo(Object.fromEntries(far.map(({ name }) => [name, MIDDLE])));
}

async function tell(rig: Rig, random: Random, episodes: string[]) {
  await rig.open();
  await rig.enableAndHome({ action: random.oneOf("home", "home", "search") });
  for (const name of episodes) {
    await comeBack(rig);
    rig.story.push(`-- ${name}`);
    await EPISODES[name](rig, random);
  }
}

describe("random stories", () => {
  const unknown = CHOSEN?.find((name) => !(name in EPISODES));
  if (unknown !== undefined) throw new Error(`"${unknown}" is none of ${Object.keys(EPISODES).join(", ")}`);

  let red: NodeRedProcess;
  let rig: Rig | undefined;
  before(async () => (red = await NodeRedProcess.start()));
  afterEach(() => rig?.close());
  after(() => red?.stop());

  for (let seed = FIRST_SEED; seed < FIRST_SEED + STORIES; seed++) {
    const random = new Random(seed);
    const [build, axes, episodes] = [buildOf(seed), axesOf(seed, random), random.shuffled(episodesOf(seed))];

    it(`seed ${seed}, on a ${build.model}: ${episodes.join(", ")}`, async () => {
      rig = new Rig(red, axes, build);
      try {
        await tell(rig, random, episodes);
      } catch (cause) {
        const again = `To repeat it, set REFERENCE_SEED=${seed} REFERENCE_STORIES=1 and add --grep stories.`;
        const machine = [build, ...axes].map((part) => JSON.stringify(part));
        throw new Error([cause.message, "", again, ...machine, ...rig.story].join("\n"), { cause });
      }
    });
  }
});
