/** For a call whose failure must not end the work around it. Returns the error, if there is one. */
export function tryCall(call: () => unknown): unknown {
  try {
    call();
    return undefined;
  } catch (error) {
    return error;
  }
}
