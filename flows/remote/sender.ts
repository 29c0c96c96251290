// The other computer: sends each command when the one before is done.
import { fieldsOf, type Handler, type Sent } from "../kit/logic";

export const OUTPUTS = ["command", "finished"] as const;

const COMMANDS = [
  { action: "enable", axis: "all" },
  { action: "home", axis: "z,x,y" },
  { action: "line", axis: "x,y", target: [120, 80], speed: 150 },
  { action: "move", axis: "z", position: 25, speed: 50 },
];

export function create(): Handler<typeof OUTPUTS> {
  let awaited: string | undefined;
  /** What is left to send, and undefined outside the sequence. */
  let remaining: object[] | undefined;

  function send(command: object): Sent<typeof OUTPUTS> {
    const time = Date.now();
    awaited = `${time}-${Math.random().toString(36).slice(2)}`;
    return { command: { payload: { id: awaited, time, ...command } } };
  }

  return (msg) => {
    const { button } = msg;
    const { id, outcome, message, reason } = fieldsOf(msg.payload);
    // Stop and Reset end the sequence, so a late outcome cannot send its next command.
    if (button) remaining = button === "start" ? [...COMMANDS] : undefined;
    if (button && !remaining) return send({ action: button });
    if (!button) {
      if (awaited === undefined || id !== awaited) return {};
      awaited = undefined;
      if (outcome !== "done")
        throw new Error(`The command was ${String(outcome)}: ${String(message ?? reason)}`);
    }
    if (!remaining) return {};
    const command = remaining.shift();
    return command ? send(command) : { finished: msg };
  };
}
