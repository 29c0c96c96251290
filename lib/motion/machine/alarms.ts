import type { Alarm } from "../../contract/machine";
import { inWords, type Phrase } from "../../contract/phrase";

export const ALARM_LIMIT = 256;

interface Entry {
  readonly alarm: Alarm;
  /** An alarm with this test stays exactly while the test is true. Any other alarm stays until a reset. */
  readonly stands?: () => boolean;
  /** The alarm also stays after its test has turned false, until a reset. */
  readonly isLatched?: boolean;
}

/** A machine's standing alarms, each text once. */
export class Alarms {
  private readonly byText = new Map<string, Entry>();

  get isEmpty(): boolean {
    return this.byText.size === 0;
  }

  get list(): Alarm[] {
    return [...this.byText.values()].map(({ alarm }) => alarm);
  }

  /** Returns false if the list is full. */
  add(
    { code, text, time = Date.now() }: { code: Alarm["code"]; text: Phrase; time?: number },
    stands?: () => boolean,
    isLatched = false,
  ): boolean {
    const key = inWords(text);
    const known = this.byText.get(key);
    if (!known && !stands && this.byText.size >= ALARM_LIMIT) return false;
    this.byText.set(key, {
      alarm: known?.alarm ?? { code, text, time },
      stands: stands ?? known?.stands,
      isLatched: isLatched || known?.isLatched,
    });
    return true;
  }

  /** Runs in each scan. Returns whether an alarm has gone. */
  dropEnded(): boolean {
    return this.byText.size > 0 && this.drop(({ stands, isLatched }) => !isLatched && stands?.() === false);
  }

  reset(): void {
    this.drop(({ stands }) => !stands?.());
  }

  private drop(isOver: (entry: Entry) => boolean): boolean {
    const { size } = this.byText;
    for (const [key, entry] of this.byText) if (isOver(entry)) this.byText.delete(key);
    return this.byText.size < size;
  }
}
