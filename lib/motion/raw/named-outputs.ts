// A raw call must not change a named output, as it would pass the output's interlocks and its `offAt`.
import { MotionError } from "../../contract/errors";
import { phrase } from "../../contract/phrase";
import { MotionCard } from "../features";
import { namedOutputsIn } from "../io/motionnet";
import type { NamedOutput } from "../io/named-output";
import type { CheckedCall } from "./motion";

const GPIO_CALLS = /^(set|toggle|start|stop)_axis_output$/;
const SLAVE_CALLS = /^mnet_(bit_)?io_output$/;

/** The named outputs that the call addresses. A ring's number may be that of another card of the machine. */
function outputsOf(card: MotionCard, { name, args }: CheckedCall): NamedOutput[] {
  const [first, slave = 0, port, bit] = Object.values(args) as number[];
  if (GPIO_CALLS.test(name)) return [card.named.outputAt({ channel: first }) ?? []].flat();
  if (!SLAVE_CALLS.test(name)) return [];
  const address = { slave, port, bit: name === "mnet_io_output" ? undefined : bit };
  return card.machine.cards.flatMap((member) => {
    const ring = member instanceof MotionCard && member.motionnet.withNumber(first);
    return ring ? namedOutputsIn(member, { ring: ring.index, ...address }) : [];
  });
}

export function requireNoNamedOutput(card: MotionCard, call: CheckedCall): void {
  const [output] = outputsOf(card, call);
  if (!output) return;
  throw new MotionError(
    "NOT_SUPPORTED",
    phrase("io.outputIsNamed", { what: call.symbol, name: output.name }),
  );
}
