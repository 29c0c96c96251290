// Numbers the messages in the order in which they reach the nodes, so that a stop knows which came before it.

let last = 0;

export function takeTicket(): number {
  return ++last;
}

export function lastTicket(): number {
  return last;
}
