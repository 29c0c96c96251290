// Requests to the runtime. They use jQuery, because the editor adds the user's token and the admin root to it.
import { ROUTE_PREFIX, type Route, type Routes } from "../../sidebar/api";
import type { Saved } from "./red";
import type { Strings } from "./strings";

const TIMEOUT_MS = 30_000;

export interface RequestOptions {
  /** In ms. */
  readonly timeout?: number;
  readonly signal?: AbortSignal;
}

/** The message is written to be shown to the user. */
export class RequestFailed extends Error {
  constructor(
    message: string,
    /** True if the runtime refused the request. False if the request may not have arrived. */
    readonly wasRefused: boolean,
  ) {
    super(message);
  }
}

function failure({ status, responseJSON }: JQuery.jqXHR, strings: Strings): RequestFailed {
  const message = (responseJSON as { message?: unknown } | undefined)?.message;
  if (status === 401) return new RequestFailed(strings.text("request.forbidden"), true);
  if (status === 413) return new RequestFailed(strings.text("request.tooLarge"), true);
  if (status < 500 && typeof message === "string") return new RequestFailed(message, true);
  return new RequestFailed(strings.text("request.noAnswer"), false);
}

export function askRuntime<Name extends Route>(
  route: Name,
  request: Routes[Name]["request"],
  strings: Strings,
  { timeout = TIMEOUT_MS, signal }: RequestOptions = {},
): Promise<Routes[Name]["answer"]> {
  return new Promise((resolve, reject) => {
    const xhr = $.ajax({
      url: ROUTE_PREFIX + route,
      method: "POST",
      contentType: "application/json",
      dataType: "json",
      data: JSON.stringify(request),
      timeout,
      success: resolve,
      error: (answer) => reject(failure(answer, strings)),
      complete: () => signal?.removeEventListener("abort", abort),
    });
    const abort = (): void => xhr.abort();
    signal?.addEventListener("abort", abort);
  });
}

/** The nodes as they were last deployed, from any editor. Environment variables are not filled in. */
export function deployedFlows(strings: Strings): Promise<Saved[]> {
  return new Promise((resolve, reject) => {
    void $.ajax({
      url: "flows",
      headers: { "Node-RED-API-Version": "v2" },
      dataType: "json",
      cache: false,
      timeout: TIMEOUT_MS,
      success: ({ flows }: { flows: Saved[] }) => resolve(flows),
      error: (answer) => reject(failure(answer, strings)),
    });
  });
}
