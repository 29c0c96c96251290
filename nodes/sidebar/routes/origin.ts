import type { IncomingHttpHeaders } from "node:http";

/**
 * Whether a browser sent this from a page of another origin. Node-RED allows every origin on its admin
 * routes, with any header, so only the headers that a page cannot set will do: not X-Forwarded-Host.
 */
export function isForeign({ origin, host, "sec-fetch-site": site }: IncomingHttpHeaders): boolean {
  if (site !== undefined) return site !== "same-origin";
  // Plain HTTP beyond this PC has no Sec-Fetch-Site. There a browser still gives the origin of each POST.
  if (origin === undefined) return false;
  return !URL.canParse(origin) || new URL(origin).host !== host?.toLowerCase();
}
