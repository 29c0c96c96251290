// Turns the bytes of a user's file into text.

/** Zero bytes show UTF-16 without a byte-order mark, since digits and line ends have one each. */
function encodingOf(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  let moreAtOdd = 0;
  for (let at = bytes.indexOf(0); at >= 0; at = bytes.indexOf(0, at + 1)) moreAtOdd += at % 2 ? 1 : -1;
  return moreAtOdd > 0 ? "utf-16le" : moreAtOdd < 0 ? "utf-16be" : "utf-8";
}

/** Undefined if the bytes are not valid in this encoding, or Node.js does not know it. */
export function decodeAs(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Reads UTF-8 and UTF-16, and drops the byte-order mark. Undefined for any other encoding. */
export function decodeUnicode(source: string | Uint8Array): string | undefined {
  return typeof source === "string" ? source.replace(/^\ufeff/, "") : decodeAs(encodingOf(source), source);
}
