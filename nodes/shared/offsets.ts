// The work offsets and tool lengths as one machine sees them, for the path node and for the panel.
import type { NodeAPI } from "node-red";
import type { CardLink } from "../../lib/client/card-link";
import { MotionError } from "../../lib/contract/errors";
import { machineKey } from "../../lib/contract/machine";
import { changed, NO_OFFSETS, OffsetStore, type Offsets } from "../../lib/store/offsets";
import { UserFolder } from "../../lib/store/user-folder";

interface Snapshot {
  readonly cycle: string;
  /** A broken file refuses only the commands that need it. */
  offsets: Offsets | MotionError;
}

/** Only the latest cycle of each card's machine. */
const snapshots = new WeakMap<CardLink, Snapshot>();

/** Cheap to make, and holds no state of its own. */
export class MachineOffsets {
  private readonly folder: UserFolder | undefined;

  constructor(
    private readonly RED: NodeAPI,
    readonly link: CardLink,
  ) {
    this.folder = UserFolder.of(RED.settings);
  }

  /** Resolves when the changes that were asked for so far can be read. Undefined if they can be read now. */
  get writing(): Promise<unknown> | undefined {
    return this.folder?.writing;
  }

  /** A cycle has the values of its start, with its own changes. Throws for a broken file. */
  current(cycle?: string): Offsets {
    const offsets = this.snapshotOf(cycle)?.offsets;
    if (offsets instanceof MotionError) throw offsets;
    if (offsets || !this.folder) return offsets ?? NO_OFFSETS;
    return OffsetStore.in(this.folder).read(machineKey(this.link.settings));
  }

  /** A cycle that measures a tool goes on to cut with it, so its own change counts for it at once. */
  async change(change: Partial<Offsets>, cycle?: string): Promise<void> {
    const snapshot = this.snapshotOf(cycle);
    if (snapshot) snapshot.offsets = changed(this.current(cycle), change);
    await OffsetStore.in(UserFolder.require(this.RED.settings)).change(
      machineKey(this.link.settings),
      change,
    );
  }

  /** Reads the values now. The function that it returns gives them to a cycle that has started. */
  forNextCycle(): (cycle: string) => void {
    let offsets: Snapshot["offsets"];
    try {
      offsets = this.current();
    } catch (error) {
      offsets = MotionError.from(error);
    }
    return (cycle) => {
      const snapshot = { cycle, offsets };
      for (const card of this.link.members) snapshots.set(card, snapshot);
    };
  }

  private snapshotOf(cycle: string | undefined): Snapshot | undefined {
    const snapshot = snapshots.get(this.link);
    return snapshot?.cycle === cycle ? snapshot : undefined;
  }
}
