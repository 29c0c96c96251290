import { fieldsOf, sentenceOf, type Environment, type Handler, type Message } from "../../kit/logic";
import { report, requestIn } from "../shared/gate";

export const OUTPUTS = ["page"] as const;

const MOST_ALARMS = 100;
const LONGEST_TEXT = 500;
/** A fault comes as an event and as its command's error, and a held button repeats its refusal. */
const SAME_ALARM_MS = 2000;

export interface Alarm {
  number: number;
  time: number;
  text: string;
}

export interface AlarmList {
  alarms: Alarm[];
  /** Older ones that the list had no room for. */
  dropped: number;
}

function textOf({ error, payload }: Message): string {
  if (typeof error?.message === "string") return sentenceOf(error);
  if (typeof payload === "string") return payload;
  const { event, message, count } = fieldsOf(payload);
  if (event === "overflow") return `${Number(count)} events were lost while Node-RED was busy.`;
  return typeof message === "string" ? message : (JSON.stringify(payload) ?? "An alarm without a text.");
}

export function create(env: Environment): Handler<typeof OUTPUTS> {
  let list: AlarmList = { alarms: [], dropped: 0 };
  let raised = 0;

  function add(text: string): void {
    const time = Date.now();
    const others = list.alarms.filter((alarm) => alarm.text !== text || time - alarm.time > SAME_ALARM_MS);
    const alarms = [{ number: ++raised, time, text }, ...others];
    const dropped = list.dropped + Math.max(0, alarms.length - MOST_ALARMS);
    list = { alarms: alarms.slice(0, MOST_ALARMS), dropped };
  }

  return (msg) => {
    if (msg.isReading) return report(msg, env);
    const request = requestIn(msg);
    if (!request) add(textOf(msg).slice(0, LONGEST_TEXT));
    else if (request.action === "clear") {
      // Only those that the operator has seen.
      list = { alarms: list.alarms.filter(({ number }) => !(number <= Number(request.upTo))), dropped: 0 };
    }
    return { page: { payload: { list } } };
  };
}
