import type { IncomingHttpHeaders } from "node:http";

/**
 * Whether a browser sent this from a page of another origin. Node-RED allows every origin on its admin
 * routes, with any header, so trust only headers that a page cannot set. A page can set X-Forwarded-Host.
 */
export function isCrossOrigin({ origin, host, "sec-fetch-site": site }: IncomingHttpHeaders): boolean {
  if (site !== undefined) return site !== "same-origin";
  // Over plain HTTP from another PC, a browser sends no Sec-Fetch-Site, but each POST has an Origin.
  if (origin === undefined) return false;
  return !URL.canParse(origin) || new URL(origin).host !== host?.toLowerCase();
}
