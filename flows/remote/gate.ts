// Decides which commands from the broker reach the card, and turns their ends into outcomes.
import { needsReset, type MachineState } from "../../lib/contract/machine";
import { fieldsOf, sentenceOf, type Handler, type Message, type Sent } from "../kit/logic";

export const OUTPUTS = ["stop", "reset", "axis", "home", "move", "line", "outcome"] as const;
type Sending = Sent<typeof OUTPUTS>;
type Command = Record<string, unknown>;
type Ending = { outcome: string } & Record<string, unknown>;

/** How far the sender's clock may be ahead of this one. */
const CLOCK_TOLERANCE_MS = 1000;
const DEFAULT_TTL_MS = 5000;
const LONGEST_TTL_MS = 60_000;
/** Far longer than any command is valid, so an id is forgotten only when it can start nothing. */
const MEMORY_MS = 600_000;
const MOST_IDS = 50_000;
const LONGEST_ID = 128;

const ROUTES = new Map<unknown, (typeof OUTPUTS)[number]>([
  ["enable", "axis"],
  ["disable", "axis"],
  ["reset", "reset"],
  ["home", "home"],
  ["move", "move"],
  ["line", "line"],
]);

function refusal(code: string, message: string): Ending {
  return { outcome: "refused", code, message };
}

function read(payload: unknown): Command {
  const text = String(payload);
  try {
    return fieldsOf(JSON.parse(text));
  } catch {
    return /^\s*stop\s*$/i.test(text) ? { action: "stop" } : {};
  }
}

function idOf({ id }: Command): string | null {
  return typeof id === "string" && id !== "" && id.length <= LONGEST_ID ? id : null;
}

function untimely(
  { time, ttl = DEFAULT_TTL_MS }: Command,
  now: number,
  began: number,
  stoppedAt: number,
): Ending | undefined {
  if (typeof time !== "number" || typeof ttl !== "number" || !(ttl > 0 && ttl <= LONGEST_TTL_MS)) {
    return refusal(
      "INVALID_INPUT",
      `Give "time" in ms since 1970, and any "ttl" up to ${LONGEST_TTL_MS} ms.`,
    );
  }
  if (time > now + CLOCK_TOLERANCE_MS) {
    return refusal("CLOCK_AHEAD", `Its time is ${time - now} ms in the future. Set both computers' clocks.`);
  }
  if (now > time + ttl) {
    return refusal(
      "EXPIRED",
      `It is ${now - time} ms old, and was valid for ${ttl}. Check the clocks, and send a new one.`,
    );
  }
  // Whatever ran before a restart passed the test above then, so its time cannot be later than this.
  if (time <= began + CLOCK_TOLERANCE_MS) {
    return refusal(
      "BEFORE_START",
      "It may have run before this flow started. Read the status, and send a new one.",
    );
  }
  // A delayed reset must not undo a later stop, and a delayed move must not follow the reset.
  if (time < stoppedAt) {
    return refusal(
      "BEFORE_STOP",
      "The machine was stopped after it was sent. Read the status, and send a new one.",
    );
  }
  return undefined;
}

export function create(): Handler<typeof OUTPUTS> {
  const began = Date.now();
  let stoppedAt = -Infinity;
  let isStopped = false;
  const seen = new Map<string, { at: number; ending?: Ending }>();

  function answer(id: string | null, ending: Ending): Sending {
    return { outcome: { payload: { id, ...ending } } };
  }

  function end(id: string | null, ending: Ending): Sending {
    const entry = id === null ? undefined : seen.get(id);
    if (entry) entry.ending = ending;
    return answer(id, ending);
  }

  function forgetOld(now: number): void {
    for (const [id, { at }] of seen) {
      if (now - at < MEMORY_MS) return;
      seen.delete(id);
    }
  }

  function admit({ payload, retain }: Message): Sending {
    // An empty message only clears a retained one.
    if (payload === "") return {};
    const given = read(payload);
    const id = idOf(given);
    const action = typeof given.action === "string" ? given.action.trim().toLowerCase() : "";
    if (action === "stop") {
      stoppedAt = Date.now();
      const mode = given.mode === "immediate" || given.mode === "emergency" ? given.mode : "ramp";
      return { stop: { command: { id, action, mode } } };
    }
    if (id === null) {
      return answer(
        id,
        refusal(
          "INVALID_INPUT",
          `Send a JSON object whose "id" is a text of up to ${LONGEST_ID} characters.`,
        ),
      );
    }

    const now = Date.now();
    forgetOld(now);
    const earlier = seen.get(id);
    if (earlier) return earlier.ending ? answer(id, { ...earlier.ending, repeated: true }) : {};
    if (seen.size >= MOST_IDS) {
      return answer(
        id,
        refusal("QUEUE_FULL", `${MOST_IDS} ids are remembered already. Send commands more slowly.`),
      );
    }
    seen.set(id, { at: now });

    if (retain)
      return end(id, refusal("RETAINED", "It was retained. Clear it, and publish without the retain flag."));
    const route = ROUTES.get(action);
    if (!route) {
      return end(
        id,
        refusal("INVALID_INPUT", `Give one of stop, ${[...ROUTES.keys()].join(", ")} as "action".`),
      );
    }
    const late = untimely(given, now, began, stoppedAt);
    return late ? end(id, late) : { [route]: { command: { mode: "absolute", ...given, action } } };
  }

  /** A stop may also come from the sidebar, another flow or the watchdog. */
  function noteState(state: MachineState): Sending {
    if (needsReset(state) && !isStopped) stoppedAt = Date.now();
    isStopped = needsReset(state);
    return {};
  }

  return (msg) => {
    // The broker's messages are text.
    const { state } = fieldsOf(msg.payload);
    if (!msg.command) return state ? noteState(state as MachineState) : admit(msg);
    const { command, error, m114 } = msg as Message & { command: Command };
    const ending = error
      ? { outcome: "failed", code: error.code, message: sentenceOf(error) }
      : { outcome: "done", ...m114 };
    return (command.action === "stop" ? answer : end)(idOf(command), ending);
  };
}
