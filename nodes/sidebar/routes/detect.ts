import type { CardPool } from "../../../lib/client/card-pool";
import { detectCards, type DetectedCard } from "../../../lib/client/detect";
import { CARD_FIELDS } from "../../../lib/contract/card-fields";
import { MotionError, refuse } from "../../../lib/contract/errors";
import { readSettings } from "../../../lib/contract/fields";
import { phrase } from "../../../lib/contract/phrase";
import type { Body } from "./body";

const { backend, library, nodePath } = CARD_FIELDS;

/** Replaces `${NAME}` or `$(NAME)` as a deploy does, but knows only the variables of the process. */
function fromEnvironment(label: string, value: unknown): unknown {
  const name = typeof value === "string" ? /^\$(?:\{([^}]+)\}|\((\w+)\))$/.exec(value) : null;
  if (!name) return value;
  const found = process.env[name[1] ?? name[2] ?? ""];
  if (found !== undefined) return found;
  refuse(phrase("nodes.unknownVariable", { label, variable: name[0] }));
}

/** One search at a time, as each may start a process. */
export class Detection {
  private running = false;

  constructor(private readonly pool: CardPool) {}

  async run(body: Body): Promise<DetectedCard[]> {
    const settings = readSettings(
      { backend, library, nodePath },
      {
        backend: "library",
        library: fromEnvironment("library", body.library),
        nodePath: fromEnvironment("nodePath", body.nodePath),
      },
    );
    if (this.running) throw new MotionError("BUSY", phrase("nodes.detectionRunning"));
    this.running = true;
    try {
      return await detectCards(settings, this.pool);
    } finally {
      this.running = false;
    }
  }
}
