// Asks the runtime. jQuery is the way, since the editor gives it the user's token and the admin root.
import { ROUTE_PREFIX } from "../../sidebar/api";
import type { Route, Routes } from "../../sidebar/api";
import type { Words } from "./words";

export interface Patience {
  /** In ms. */
  readonly timeout?: number;
  readonly signal?: AbortSignal;
}

/** Its message is for the user. */
export class RequestFailed extends Error {
  constructor(
    message: string,
    /** False where the request may never have arrived. */
    readonly wasRefused: boolean,
  ) {
    super(message);
  }
}

function failure({ status, responseJSON }: JQuery.jqXHR, words: Words): RequestFailed {
  const told = (responseJSON as { message?: unknown } | undefined)?.message;
  if (status === 401) return new RequestFailed(words.text("request.forbidden"), true);
  if (status === 413) return new RequestFailed(words.text("request.tooLarge"), true);
  if (status < 500 && typeof told === "string") return new RequestFailed(told, true);
  return new RequestFailed(words.text("request.noAnswer"), false);
}

export function askRuntime<Name extends Route>(
  route: Name,
  request: Routes[Name]["request"],
  words: Words,
  { timeout = 30_000, signal }: Patience = {},
): Promise<Routes[Name]["answer"]> {
  return new Promise((resolve, reject) => {
    const sent = $.ajax({
      url: ROUTE_PREFIX + route,
      method: "POST",
      contentType: "application/json",
      dataType: "json",
      data: JSON.stringify(request),
      timeout,
      success: resolve,
      error: (answer) => reject(failure(answer, words)),
      complete: () => signal?.removeEventListener("abort", abort),
    });
    const abort = (): void => sent.abort();
    signal?.addEventListener("abort", abort);
  });
}
