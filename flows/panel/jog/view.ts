import { connect, newId, onWindow, type Widget } from "../shared/link";
import { computed, onBeforeUnmount, ref, shallowRef, watch } from "../shared/vue";
import type { Choices } from "./logic";

const RENEWALS_PER_LEASE = 5;
const LONGEST_RENEWAL_MS = 100;

interface Hold {
  axis: string;
  direction: number;
  speed: number;
  press: string;
}

export function setup(widget: Widget): object {
  const choices = shallowRef<Choices>({ speeds: [], steps: [], lease: 0 });
  const speed = ref(0);
  /** 0 moves while the button is held. */
  const step = ref(0);
  const held = shallowRef<Hold>();
  let renewals: number | undefined;

  const link = connect<{ choices: Choices }>(widget, (update) => {
    choices.value = update.choices ?? choices.value;
    const { speeds } = choices.value;
    if (!speeds.includes(speed.value)) speed.value = speeds[0] ?? 0;
  });

  function canMove(axis: string): boolean {
    const reading = link.status.value[axis];
    // The panel cannot bring an axis back to where a hold left it, so it does not jog then.
    const isIdle = link.machine.value?.state === "idle";
    return !link.stale.value && isIdle && reading !== undefined && reading.enabled && !reading.fault;
  }

  function release(): void {
    clearInterval(renewals);
    if (held.value) link.ask("release", held.value);
    held.value = undefined;
  }

  function press(axis: string, direction: number): void {
    if (held.value || !canMove(axis)) return;
    link.notice.value = "";
    if (step.value) return link.ask("step", { axis, direction, speed: speed.value, step: step.value });
    const hold = { axis, direction, speed: speed.value, press: newId() };
    const renew = (): void => link.ask("hold", hold);
    held.value = hold;
    renewals = window.setInterval(
      renew,
      Math.min(LONGEST_RENEWAL_MS, choices.value.lease / RENEWALS_PER_LEASE),
    );
    renew();
  }

  function pointerDown(event: PointerEvent, axis: string, direction: number): void {
    // A touch is bound to its button, and would never be seen to slide off it.
    const target = event.target as Element;
    if (target.hasPointerCapture(event.pointerId)) target.releasePointerCapture(event.pointerId);
    if (event.button === 0) press(axis, direction);
  }

  for (const event of ["pointerup", "pointercancel", "keyup", "pagehide", "visibilitychange"] as const) {
    onWindow(event, release);
  }
  // A press itself takes the focus from the button that had it.
  onWindow("blur", ({ target }) => target instanceof Element || release());
  watch(
    () => held.value && !canMove(held.value.axis),
    (isLost) => isLost && release(),
    { flush: "sync" },
  );
  onBeforeUnmount(release);

  function isHeld(axis: string, direction: number): boolean {
    return held.value?.axis === axis && held.value.direction === direction;
  }

  const unit = computed(() => {
    const units = new Set(Object.values(link.status.value).map((axis) => axis.unit));
    return units.size === 1 ? [...units].join() : "units";
  });
  return { ...link, choices, speed, step, unit, canMove, isHeld, press, pointerDown, release };
}
