// A homing's evidence, where no scan can be relied on to see the switch.
import { NodeRedProcess } from "../support/node-red-process";
import { Rig } from "./rig";

const AXIS = { unit: "mm", pulsesPerUnit: 1000, speed: 100, maxSpeed: 200, accel: 1000, min: -2, max: 300 };
/** The switch is on for 0.1 ms. */
const HOMING = { homeSpeed: 20, creepSpeed: 4, homeSwitchPulses: 2, limitStop: "ramp" };

describe("homing on a narrow switch", () => {
  let red: NodeRedProcess;
  before(async () => (red = await NodeRedProcess.start()));
  after(() => red?.stop());

  // Each of the chip's own modes runs once. Modes 9 to 12 are run as 0, 3, 5 and 8.
  for (const [model, modes] of [
    ["PCE-M114GM", [0, 1, 2, 3]],
    ["PCE-M118GL", [4, 5, 6, 7, 8]],
  ] as const) {
    it(`finds the reference in modes ${modes}, on a ${model}`, async () => {
      const axes = modes.map((homeMode, index) => ({
        name: `m${homeMode}`,
        index,
        homeMode,
        ...AXIS,
        ...HOMING,
      }));
      const rig = new Rig(red, axes, { model });
      await rig.open();
      try {
        await rig.enableAndHome();
      } finally {
        await rig.close();
      }
    });
  }
});
