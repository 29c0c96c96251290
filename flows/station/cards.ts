// The station's two cards, with its named I/O and interlocks, and its first recipe.
type Fields = Record<string, unknown>;

function axis(index: number, name: string, pulsesPerUnit: number, max: number, speed: number): Fields {
  const motion = { speed, maxSpeed: speed, accel: 2000, homeSpeed: 20 };
  return { index, name, unit: "mm", pulsesPerUnit, ...motion, min: -2, max, safePosition: 0 };
}

function card(name: string, cardNo: number, tables: Fields): Fields & { id: string } {
  const model = { backend: "simulator", model: "PCE-M114GM" };
  return {
    id: `m114.station.${name}`,
    type: "m114-card",
    name,
    ...model,
    cardNo,
    machine: "station",
    ...tables,
  };
}

/** The rows take the slave's bits in order. */
function onSlave(slave: number, rows: Fields[]): Fields[] {
  return rows.map(({ name, ...more }, bit) => ({ name, slave, bit, ...more }));
}

export const LOADER = card("loader", 2, {
  axes: [axis(0, "ldy", 1000, 300, 200), axis(1, "ldz", 1000, 200, 100)],
  inputs: [
    ...onSlave(1, [
      { name: "door", initial: true },
      { name: "air", initial: true },
      { name: "magazine", initial: true, clears: "gripped" },
      { name: "gripped", follows: "clampShut, magazine", clears: "clampOpen" },
      { name: "clampOpen", follows: "not clamp", after: 120 },
      { name: "clampShut", follows: "clamp", after: 120 },
      { name: "pusherOut", follows: "pusher", after: 200 },
      { name: "pusherBack", follows: "not pusher", after: 200 },
      { name: "gap", follows: "pusherOut", clears: "strip" },
      { name: "strip", follows: "pusherOut, belt", after: 400, clears: "stopperDown, belt" },
    ]),
    { name: "handedOver" },
  ],
  outputs: onSlave(2, [
    { name: "clamp", offAt: "never" },
    { name: "pusher", offAt: "hold" },
    { name: "belt", offAt: "hold" },
    { name: "stopperDown", offAt: "stop" },
    { name: "flux", offAt: "hold" },
    { name: "red", shows: "alarm, aborted", blink: true },
    { name: "yellow", shows: "idle, held, stopped" },
    { name: "green", shows: "execute" },
    { name: "buzzer", shows: "alarm", blink: true },
  ]),
  interlocks: [
    { guards: "ldy, ldz", needs: "pusherBack, not gap", text: "The pusher or a strip is in the way" },
    {
      guards: "all, cycle, pusher, belt, flux",
      needs: "door, air",
      text: "The door is open, or the air is off",
    },
    {
      guards: "all",
      needs: "pusherBack, not gap, not gripped",
      mode: "homing",
      text: "Clear the machine first",
    },
    { guards: "start", needs: "not gripped, not strip", text: "Clear the machine first" },
  ],
});

export const SPRAY = card("spray", 3, {
  axes: [axis(0, "spx", 625, 300, 200), axis(1, "spy", 625, 200, 200), axis(2, "spz", 2000, 60, 80)],
  interlocks: [{ guards: "spx, spy", needs: "spz <= 1", mode: "manual", text: "The nozzle is down" }],
});

export const RECIPE = {
  points: { firstSlot: { ldz: 20 }, lastSlot: { ldz: 39.5 }, sprayStart: { spx: 40, spy: 30 } },
  grids: { slots: { corners: ["firstSlot", "lastSlot"], count: [4] } },
  values: {
    ...{ pickLow: 40, pickY: 120, pickHigh: 30, pushY: 60, dropZ: 110, dropY: 130, dropLow: 120 },
    ...{ sprayZ: 25, length: 120, step: 12, passes: 4, spraySpeed: 150, leadTime: 150 },
  },
};
