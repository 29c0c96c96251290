import assert from "node:assert/strict";
import { onBackend } from "../support/flow";
import { useScratch } from "../support/native/scratch";

onBackend("library", "a card's iniFile", (start) => {
  const scratch = useScratch();

  it("is read as Windows copies its path, and refused by name if it is missing or is no ini file", async () => {
    const path = scratch.write("my card.ini", "[AxisNo 0]\r\nalm_logic=0\r\n");
    const flow = await start({
      card: { iniFile: `\u202a"${path}" ` },
      nodes: [{ id: "status", type: "m114-status" }],
    });
    await flow.online();
    for (const [iniFile, complaint] of [
      [scratch.path("absent.ini"), /no ini file ".*absent\.ini"/],
      [scratch.path(), /no ini file/],
      [scratch.write("notes.txt", "hello"), /notes\.txt" has no section/],
    ] as const) {
      await flow.deploy("full", undefined, { iniFile });
      assert.match((await flow.error("status")).message, complaint);
    }
    const loads = (await flow.rig.calls()).filter(({ name }) => name === "config_from_file");
    assert.deepEqual(
      loads.map(({ inputs }) => inputs),
      [[0, path]],
    );
  });
});
