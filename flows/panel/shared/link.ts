// A widget's page, and its connection to the Function node.
import type { Ref } from "vue";
import type { CardStatus } from "../../../lib/contract/status";
import { FROM_PAGE, type MachineView, type Update } from "./protocol";
import { onBeforeUnmount, onMounted, ref, shallowRef } from "./vue";

const NOTICE_MS = 8000;

type Listener = (msg: { payload: never }) => void;

/** What Dashboard gives a ui-template. */
export interface Widget {
  id: string;
  $socket: {
    on(event: string, listener: Listener): void;
    off(event: string, listener: Listener): void;
  };
  send(msg: object): void;
}

export interface Link {
  status: Ref<CardStatus>;
  /** Only for a widget that watches the machine. */
  machine: Ref<MachineView | undefined>;
  stale: Ref<boolean>;
  notice: Ref<string>;
  ask: (action: string, details?: object) => void;
}

export function onSocket(widget: Widget, event: string, listener: Listener): void {
  onMounted(() => widget.$socket.on(event, listener));
  onBeforeUnmount(() => widget.$socket.off(event, listener));
}

export function onWindow<Name extends keyof WindowEventMap>(
  event: Name | "visibilitychange",
  listener: (event: WindowEventMap[Name]) => void,
): void {
  // Capturing also hears what does not bubble, or is stopped on its way.
  onMounted(() => window.addEventListener(event, listener as EventListener, true));
  onBeforeUnmount(() => window.removeEventListener(event, listener as EventListener, true));
}

/** `crypto.randomUUID` is missing on pages that come over plain HTTP. */
export function newId(): string {
  return crypto.getRandomValues(new Uint32Array(3)).join("-");
}

/** Takes only live messages: the one that Dashboard stores for a new page may be of any age. */
export function connect<More>(widget: Widget, take?: (update: Update & Partial<More>) => void): Link {
  const status = shallowRef<CardStatus>({});
  const machine = shallowRef<MachineView>();
  const stale = ref(true);
  const notice = ref("");
  let stamp: number | undefined;
  let staleTimer: number | undefined;
  let noticeTimer: number | undefined;

  onSocket(widget, "disconnect", () => (stale.value = true));
  onSocket(widget, `msg-input:${widget.id}`, ({ payload }: { payload: Update & Partial<More> }) => {
    if (payload.reading) {
      status.value = payload.reading.status;
      machine.value = payload.machine;
      stamp = payload.reading.stamp;
      stale.value = false;
      clearTimeout(staleTimer);
      staleTimer = window.setTimeout(() => (stale.value = true), payload.reading.patience);
    }
    if (payload.notice) {
      notice.value = payload.notice;
      clearTimeout(noticeTimer);
      noticeTimer = window.setTimeout(() => (notice.value = ""), NOTICE_MS);
    }
    take?.(payload);
  });

  function ask(action: string, details = {}): void {
    widget.send({ topic: FROM_PAGE, payload: { action, stamp, ...details } });
  }
  return { status, machine, stale, notice, ask };
}
