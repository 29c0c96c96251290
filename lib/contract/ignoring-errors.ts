/** For an action whose failure does not matter. Returns undefined if the action throws. */
export function ignoringErrors<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
