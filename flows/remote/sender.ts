// The other computer: sends each command when the one before is done.
import { fieldsOf, type Handler } from "../kit/logic";

export const OUTPUTS = ["command", "finished"] as const;

const COMMANDS = [
  { action: "enable", axis: "all" },
  { action: "home", axis: "z,x,y" },
  { action: "line", axis: "x,y", target: [120, 80], speed: 150 },
  { action: "move", axis: "z", position: 25, speed: 50 },
];

export function create(): Handler<typeof OUTPUTS> {
  let awaited: string | undefined;
  let next = 0;
  return (msg) => {
    const { id, outcome, message, reason } = fieldsOf(msg.payload);
    if (!msg.topic) next = 0;
    else if (awaited === undefined || id !== awaited) return {};
    else if (outcome !== "done")
      throw new Error(`The command was ${String(outcome)}: ${String(message ?? reason)}`);

    const command = COMMANDS[next++];
    const time = Date.now();
    awaited = command && `${time}-${Math.random().toString(36).slice(2)}`;
    return command ? { command: { payload: { id: awaited, time, ...command } } } : { finished: msg };
  };
}
