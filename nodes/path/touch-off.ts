// Sets work offsets and tool lengths, by their numbers or from where the axes stand.
import { asNames, cardOf } from "../../lib/client/routing";
import { isNameOf } from "../../lib/contract/axis-keys";
import { refuse } from "../../lib/contract/errors";
import { describeValue } from "../../lib/contract/fields";
import type { Outcome } from "../../lib/contract/outcome";
import { phrase } from "../../lib/contract/phrase";
import { COORD_NAMES, type Coordinates, type WorkOffsetName } from "../../lib/contract/program";
import { changed, NO_OFFSETS, offsetOf, type Offsets } from "../../lib/store/offsets";
import type { Asker } from "../point/points";
import type { MachineOffsets } from "../shared/offsets";

const Z = 2;

/** The outcome has what was stored. */
export type Stored = Outcome & { origin?: Record<string, number>; length?: number };

interface PathAxes {
  /** The axes that stand for X, Y, Z and A. The default is those of these names. */
  axis?: string[];
}

interface Probed {
  /** Where the axis was when a probe touched. It stands in for the present position. */
  latched?: number;
}

/** Sets one machine's values for one sender. Every change is on the disk before its promise resolves. */
export class TouchOff {
  constructor(
    private readonly offsets: MachineOffsets,
    private readonly asker: Asker,
  ) {}

  /** `position` is the origin, in machine coordinates. */
  async setOffset(
    request: PathAxes & { workOffset: WorkOffsetName; position: Coordinates },
  ): Promise<Stored> {
    const origin = this.byAxisName(request.position, request);
    return this.whenAtRest([], () => ({ origin }), request);
  }

  /** The axes' present place gets the work coordinates `position`. `tool` is the one whose tip is there. */
  async touchOff(
    request: PathAxes & Probed & { workOffset: WorkOffsetName; position: Coordinates; tool?: number },
  ): Promise<Stored> {
    const { latched, tool } = request;
    const wanted = Object.entries(this.byAxisName(request.position, request));
    if (latched !== undefined && wanted.length > 1) refuse(phrase("offsets.latchedForOneAxis"));
    const height = this.toolAxis(request) ?? "";
    const measure = ({ positions }: Outcome, { toolLengths }: Offsets): Partial<Stored> => {
      const lengthOn = (name: string): number =>
        tool && isNameOf({ name }, height)
          ? (toolLengths[tool] ?? refuse(phrase("offsets.noTool", { tool })))
          : 0;
      const origin = wanted.map(([name, value]): [string, number] => [
        name,
        (latched ?? positions[name] ?? NaN) - lengthOn(name) - value,
      ]);
      return { origin: Object.fromEntries(origin) };
    };
    return this.whenAtRest(
      wanted.map(([name]) => name),
      measure,
      request,
    );
  }

  setTool(request: { tool: number; length: number }): Promise<Stored> {
    return this.whenAtRest([], () => ({ length: request.length }), request);
  }

  /** The tool's tip touches a surface, which lies at `height` in the work offset `reference`. */
  async measureTool(
    request: PathAxes & Probed & { tool: number; reference: WorkOffsetName | "machine"; height: number },
  ): Promise<Stored> {
    const { latched, reference, height } = request;
    const name = this.axisNamed(this.toolAxis(request), "Z");
    const measure = ({ positions }: Outcome, offsets: Offsets): Partial<Stored> => {
      const zero = reference === "machine" ? 0 : (offsetOf(offsets, reference, name) ?? 0);
      return { length: (latched ?? positions[name] ?? NaN) - zero - height };
    };
    return this.whenAtRest([name], measure, request);
  }

  /** Like any command of a cycle, a change waits in a hold, and is aborted once the cycle has ended. */
  private async whenAtRest(
    axis: string[],
    measure: (outcome: Outcome, offsets: Offsets) => Partial<Stored>,
    { workOffset, tool = 0 }: { workOffset?: WorkOffsetName; tool?: number },
  ): Promise<Stored> {
    const { offsets, asker } = this;
    const needsCard = axis.length > 0 || asker.cycle !== undefined;
    const outcome: Outcome = needsCard
      ? await asker.ask("positionsAtRest", { axis })
      : { outcome: "done", positions: {}, duration: 0 };
    if (outcome.reason) return outcome;
    // Plain numbers take their turn at once, so that a path which is sent right after them sees them.
    if (axis.length > 0) await offsets.writing;
    const { origin, length = 0 } = measure(outcome, offsets.current(asker.cycle));
    const change = changed(
      NO_OFFSETS,
      workOffset ? { workOffsets: { [workOffset]: origin } } : { toolLengths: { [tool]: length } },
    );
    await offsets.change(change, asker.cycle);
    const stored = workOffset
      ? { origin: change.workOffsets[workOffset] }
      : { length: change.toolLengths[tool] };
    return { ...outcome, ...stored };
  }

  private pathNames({ axis }: PathAxes): string[] {
    return axis ? asNames(this.offsets.link, axis) : COORD_NAMES;
  }

  /** A lone axis stands for Z, unless it has the name of another coordinate. */
  private toolAxis(axes: PathAxes): string | undefined {
    const names = this.pathNames(axes);
    const isOther = (name: string): boolean => ![-1, Z].includes(COORD_NAMES.indexOf(name.toLowerCase()));
    return names.length === 1 && !names.some(isOther) ? names[0] : names[Z];
  }

  /** The name as the card spells it. */
  private axisNamed(key: string | undefined, given: string): string {
    const axes = cardOf(this.offsets.link.members, key ?? "")?.settings.axes;
    const found = axes?.find((axis) => isNameOf(axis, key ?? ""));
    return found?.name ?? refuse(phrase("offsets.unknownAxis", { name: describeValue(given) }));
  }

  /** As in a path's `origin`, a key is the name of an axis of the path, or else its G-code letter. */
  private byAxisName(point: Coordinates, axes: PathAxes): Record<string, number> {
    const names = this.pathNames(axes);
    const entries = Object.entries(point).map(([given, value]): [string, number] => {
      const key = Array.isArray(point) ? (COORD_NAMES[Number(given)] ?? "") : given.trim().toLowerCase();
      const named = Array.isArray(point) ? undefined : names.find((name) => isNameOf({ name }, key));
      const coord = COORD_NAMES.indexOf(key);
      return [this.axisNamed(named ?? (coord < 0 ? key : names[coord]), key || given), value];
    });
    const byName = Object.fromEntries(entries);
    if (Object.keys(byName).length < entries.length)
      refuse(phrase("nodes.duplicateCoordinate", { label: "position" }));
    return byName;
  }
}
