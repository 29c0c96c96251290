// The outputs, pulse trains and triggers that are made safe when the card opens or closes, or Node-RED is silent.
import { codeOf, LibraryError } from "../../driver/errors";

export class SafeOutputs {
  private readonly actions = new Map<string, () => void>();

  /** Says how one output is made safe. A later action with the same name replaces the earlier one. */
  set(name: string, makeSafe: () => void): void {
    this.actions.set(name, makeSafe);
  }

  /** The same for an action that is needed only once. */
  setOnce(name: string, makeSafe: () => void): void {
    this.set(name, () => {
      this.actions.delete(name);
      makeSafe();
    });
  }

  /** A failing output does not stop the others from being made safe. The first failure is thrown at the end. */
  apply(): void {
    const failures: unknown[] = [];
    for (const makeSafe of [...this.actions.values()]) {
      try {
        makeSafe();
      } catch (error) {
        // An output that the card does not have cannot be unsafe.
        if (!(error instanceof LibraryError && error.code === codeOf("NotSupported"))) failures.push(error);
      }
    }
    if (failures.length > 0) throw failures[0];
  }
}
