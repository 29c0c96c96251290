// A file comes in pieces, as Dashboard drops the connection at a message above 1 MB.
import type { Request } from "../shared/gate";

/** Small enough that a stop does not wait long behind one. */
export const PIECE_BYTES = 128 * 1024;
export const LARGEST_FILE = 32 * 1024 * 1024;
export const INTERRUPTED = "The upload was interrupted. Open the file again.";
export const TOO_LARGE = `The file is larger than ${LARGEST_FILE / 1024 / 1024} MB. Split the program.`;

export type Receipt = { file: Buffer } | { next: number } | { refusal: string };

export function receiver(): (piece: Request) => Receipt {
  let upload: { id: unknown; pieces: Buffer[]; size: number } | undefined;
  return ({ id, offset, bytes, isLast }) => {
    if (offset === 0) upload = { id, pieces: [], size: 0 };
    if (!upload || upload.id !== id || upload.size !== offset || !Buffer.isBuffer(bytes)) {
      return { refusal: INTERRUPTED };
    }
    upload.pieces.push(bytes);
    upload.size += bytes.length;
    const { pieces, size } = upload;
    if (isLast !== true && size <= LARGEST_FILE) return { next: size };
    upload = undefined;
    return size > LARGEST_FILE ? { refusal: TOO_LARGE } : { file: Buffer.concat(pieces) };
  };
}
