// A ticket is a message's sequence number. A stop uses it to cancel the commands that arrived earlier.

let last = 0;

export function takeTicket(): number {
  return ++last;
}

export function lastTicket(): number {
  return last;
}
