// The card's secure id, and the keys that tie a project to the card. Errors never show a value, as it may be a
// key.
import { MotionError } from "../../contract/errors";
import { phrase } from "../../contract/phrase";
import type { LicenseRequest } from "../../contract/requests/io";
import type { Card } from "../core/card";

const INTEGRATOR_DIGITS = 16;
const SECURE_ID_BYTES = 8;
const KEY_BYTES = 16;

function compact(text: string | undefined): string {
  return (text ?? "").replace(/[\s:-]/g, "");
}

function digitsOf(integratorKey: string | undefined): number[] {
  const digits = compact(integratorKey);
  if (digits.length === INTEGRATOR_DIGITS && /^\d+$/.test(digits)) return [...digits].map(Number);
  const key = digits === "" ? "io.integratorKeyMissing" : "io.integratorKeyInvalid";
  throw new MotionError("INVALID_INPUT", phrase(key, { digits: INTEGRATOR_DIGITS }));
}

function bytesOf(name: string, text: string | undefined, length: number): number[] {
  const hex = compact(text);
  if (hex.length === 2 * length && /^[\da-f]+$/i.test(hex)) return [...Buffer.from(hex, "hex")];
  throw new MotionError("INVALID_INPUT", phrase("io.notHexadecimal", { name, digits: 2 * length }));
}

function hexOf(bytes: readonly number[]): string {
  return Buffer.from(bytes).toString("hex");
}

/** Ids and keys are hexadecimal, with byte 0 first. */
export function license({ library, cardNo }: Card, request: LicenseRequest): string | boolean {
  if (request.action === "id") return hexOf(library.get_secure_id(cardNo));
  const digits = digitsOf(request.integratorKey);
  if (request.action === "check") {
    return library.check_aes_key(cardNo, digits, bytesOf("key", request.key, KEY_BYTES)) === 1;
  }
  const { secureId } = request;
  const id = secureId === undefined ? null : bytesOf("secureId", secureId, SECURE_ID_BYTES);
  return hexOf(library.gen_aes_key(cardNo, digits, id));
}
