import { connect, newId, onSocket, type Widget } from "../shared/link";
import { computed, shallowRef, watch } from "../shared/vue";
import type { Drawing, Phase, Run } from "./logic";
import { plot, spot } from "./plot";
import { INTERRUPTED, LARGEST_FILE, PIECE_BYTES, TOO_LARGE } from "./upload";

const PHASES: Record<Phase, string> = {
  empty: "",
  checking: "Checking",
  faulty: "Faulty",
  ready: "Checked",
  running: "Running",
  pausing: "Pausing",
  paused: "Paused",
  waiting: "Waiting",
  finished: "Finished",
  stopped: "Stopped",
  failed: "Failed",
};

interface More {
  run: Run;
  drawing: Drawing;
  wanted: { id: string; offset: number };
}

function summary({ phase, detail, line, fraction }: Run, isHeld: boolean): string {
  const state = isHeld ? "Held" : phase === "waiting" ? `${PHASES[phase]} at ${detail}` : PHASES[phase];
  return [state, line && `line ${line}`, fraction && `${Math.floor(100 * fraction)} %`]
    .filter(Boolean)
    .join(" · ");
}

function clock(ms: number): string {
  const seconds = Math.ceil(ms / 1000);
  return seconds < 60 ? `${seconds} s` : `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
}

export function setup(widget: Widget): object {
  const run = shallowRef<Run>();
  const lastDrawing = shallowRef<Drawing>();
  const upload = shallowRef<{ id: string; name: string; content: ArrayBuffer; offset: number }>();

  const link = connect<More>(widget, (update) => {
    run.value = update.run ?? run.value;
    lastDrawing.value = update.drawing ?? lastDrawing.value;
    if (update.notice) upload.value = undefined;
    if (update.wanted && update.wanted.id === upload.value?.id) sendPiece(update.wanted.offset);
  });

  onSocket(widget, "disconnect", () => {
    if (upload.value) link.notice.value = INTERRUPTED;
    upload.value = undefined;
  });

  function sendPiece(offset: number): void {
    if (!upload.value) return;
    const { id, name, content } = upload.value;
    const end = offset + PIECE_BYTES;
    const isLast = end >= content.byteLength;
    upload.value = isLast ? undefined : { ...upload.value, offset };
    link.ask("upload", { id, name, offset, isLast, bytes: content.slice(offset, end) });
  }

  async function openFile({ target }: Event): Promise<void> {
    const input = target as HTMLInputElement;
    const file = input.files?.[0];
    if (!file) return;
    link.notice.value = "";
    try {
      if (file.size > LARGEST_FILE) throw new Error(TOO_LARGE);
      upload.value = { id: newId(), name: file.name, content: await file.arrayBuffer(), offset: 0 };
      sendPiece(0);
    } catch (error) {
      link.notice.value = (error as Error).message;
    }
    // The same file may be opened again, once it is mended.
    input.value = "";
  }

  const drawing = computed(() =>
    lastDrawing.value?.version === run.value?.version ? lastDrawing.value : undefined,
  );
  watch([() => run.value?.version, () => run.value?.phase, link.stale], () => {
    if (!drawing.value && !link.stale.value) link.ask("drawing");
  });

  const names = computed(() => Object.keys(link.status.value).slice(0, 2).join());
  const line = computed(() => (run.value?.phase === "finished" ? Infinity : (run.value?.line ?? 0)));
  const picture = computed(() => {
    const outline = drawing.value?.outline;
    return outline?.length
      ? plot(outline, names.value.split(","), line.value, run.value?.phase !== "faulty")
      : undefined;
  });
  const tool = computed(() => {
    const [x, y] = Object.values(link.status.value);
    return { at: `M${spot(x?.position, y?.position)}h0`, unit: x?.unit };
  });
  const isPowered = computed(() =>
    Object.values(link.status.value).every(({ enabled, fault }) => enabled && !fault),
  );
  const isHeld = computed(() => run.value?.isUnderWay === true && link.machine.value?.state === "held");
  /** What the main button does. */
  const next = computed(() => {
    const { phase = "empty", isUnderWay = false } = run.value ?? {};
    if (isHeld.value || phase === "paused" || phase === "waiting") return "resume";
    const isSound = drawing.value && !upload.value && phase !== "faulty";
    const isIdle = link.machine.value?.state === "idle";
    return isSound && isPowered.value && isIdle && !isUnderWay ? "run" : undefined;
  });

  function order(action: string): void {
    link.notice.value = "";
    link.ask(action, { version: run.value?.version, line: run.value?.line });
  }

  return { ...link, run, drawing, upload, picture, tool, next, isHeld, summary, clock, openFile, order };
}
