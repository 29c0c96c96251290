import { connect, type Widget } from "../shared/link";
import type { Reading } from "../shared/protocol";
import { computed, ref, shallowRef } from "../shared/vue";

const SPAN_MS = 30_000;
/** They differ in lightness too, and show on light and dark grounds. */
const COLOURS = ["#2f81f7", "#e8830c", "#14a085", "#c061cb", "#d9534f", "#9a8a00", "#7a8699", "#00a6d6"];

/** The next of 1, 2, 5, 10 and so on, away from 0. */
function roundOut(value: number): number {
  const size = Math.abs(value);
  const decade = 10 ** Math.floor(Math.log10(size));
  return Math.sign(value) * ([1, 2, 5, 10].map((step) => step * decade).find((round) => round >= size) ?? 0);
}

export function setup(widget: Widget): object {
  const quantity = ref<"position" | "speed">("position");
  const readings = shallowRef<Reading[]>([]);
  const link = connect(widget, ({ reading }) => {
    if (!reading) return;
    const kept = readings.value.filter(
      ({ stamp }) => stamp <= reading.stamp && reading.stamp - stamp < SPAN_MS,
    );
    readings.value = [...kept, reading];
  });

  const range = computed(() => {
    const values = readings.value.flatMap(({ status }) =>
      Object.values(status).map((axis) => axis[quantity.value]),
    );
    return { low: roundOut(Math.min(0, ...values)), high: roundOut(Math.max(1, ...values)) };
  });

  function trace(name: string): string {
    const { low, high } = range.value;
    const now = readings.value.at(-1)?.stamp ?? 0;
    let before = -Infinity;
    const steps = readings.value.map(({ status, stamp, patience }) => {
      // The line breaks where nothing was heard.
      const pen = stamp - before > patience ? "M" : "L";
      before = stamp;
      const height = ((status[name]?.[quantity.value] ?? 0) - low) / (high - low);
      return `${pen}${(1 - (now - stamp) / SPAN_MS).toFixed(4)} ${(1 - height).toFixed(4)}`;
    });
    return steps.join("");
  }

  return { ...link, quantity, range, trace, colours: COLOURS, seconds: SPAN_MS / 1000 };
}
