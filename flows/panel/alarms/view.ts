import { connect, onSocket, type Widget } from "../shared/link";
import { onMounted, shallowRef } from "../shared/vue";
import type { AlarmList } from "./logic";

function timeOf(time: number): string {
  const date = new Date(time);
  return date.toDateString() === new Date().toDateString()
    ? date.toLocaleTimeString()
    : date.toLocaleString();
}

export function setup(widget: Widget): object {
  const list = shallowRef<AlarmList>({ alarms: [], dropped: 0 });
  const link = connect<{ list: AlarmList }>(widget, (update) => (list.value = update.list ?? list.value));
  onMounted(() => link.ask("list"));
  onSocket(widget, "connect", () => link.ask("list"));
  return { ...link, list, timeOf };
}
