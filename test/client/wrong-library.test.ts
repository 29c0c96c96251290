import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { planLaunch } from "../../lib/client/launch-plan";
import { MotionError } from "../../lib/contract/errors";
import { loadBinding } from "../../lib/driver/binding";
import { LibraryLoadError } from "../../lib/driver/errors";
import { assertThrowsInWords } from "../driver/in-words";
import { compile, needsCompiler } from "../support/native/compiler";
import { useScratch } from "../support/native/scratch";

const OPEN = "short _m114_open(unsigned short *count) { *count = 3; return 0; }";

/** What a user reads, whether the plan or the loading finds the fault. */
function complaintAbout(library: string) {
  try {
    loadBinding(planLaunch({ backend: "library", library }).library);
  } catch (error) {
    assert.ok(error instanceof LibraryLoadError || error.code === "CARD_OFFLINE", error);
    const { message } = MotionError.from(error);
    assert.ok(message.includes(`"${library}"`), message);
    return message;
  }
  assert.fail(`${library} was loaded`);
}

describe("a wrong library", () => {
  const scratch = useScratch();

  it("is reported as missing", () => {
    assert.match(complaintAbout(scratch.path("PCI_M114.dll")), /^There is no file .* Correct the card's/);
  });

  it("is reported as no library when it is empty, text, or a header alone", () => {
    for (const content of ["", "[Axis0]\nSpeed=1", "MZ", "\x7fELF", "MZ".padEnd(4096, "\xff")]) {
      assert.match(
        complaintAbout(scratch.write("a.dll", content)),
        /is not a library.* Choose PCI_M114\.dll/,
      );
    }
  });

  describe("that a compiler made", () => {
    before(function () {
      needsCompiler(this);
    });

    it("is reported by the export that it lacks", async () => {
      const library = await scratch.build("other.so", { source: "int other(void) { return 0; }" });
      assert.match(complaintAbout(library), /does not export _m114_open.* Choose PCI_M114\.dll/);
    });
  });

  describe("on Linux", () => {
    before(function () {
      if (process.platform !== "linux") this.skip();
      needsCompiler(this);
    });

    it("is reported by the dependency that it lacks, and loads once that lies beside it", async () => {
      const helper = { source: "int cards(void) { return 5; }", flags: ["-Wl,-soname,libtpmhelper.so"] };
      const source = "int cards(void); short _m114_open(unsigned short *n) { *n = cards(); return 0; }";
      const library = await scratch.build("main.so", { source, flags: [await compile(helper)] });
      assert.match(complaintAbout(library), /needs libtpmhelper\.so, which is missing.* beside the library/);

      await scratch.build("libtpmhelper.so", helper);
      assert.equal(loadBinding(library)("open")(), 5);
    });

    it("is reported by its width, before loading and by the loader", async () => {
      const bytes = readFileSync(await compile({ source: OPEN }));
      const [ELF_CLASS, ELF_MACHINE, INTEL_386] = [4, 18, 3];
      bytes.writeUInt8(1, ELF_CLASS);
      bytes.writeUInt16LE(INTEL_386, ELF_MACHINE);
      const library = scratch.write("narrow.so", bytes);
      assert.match(complaintAbout(library), /is 32-bit \(x86\), but the Node\.js .* Install the 32-bit/);
      assertThrowsInWords(
        () => loadBinding(library),
        /is 32-bit \(x86\), but the Node\.js that loads it is 64-bit/,
      );
    });

    it("is reported as one for Windows", async function () {
      needsCompiler(this, "windows");
      const library = await scratch.build("PCI_M114_x64.dll", { source: OPEN, target: "windows" });
      assert.match(complaintAbout(library), /is a Windows library, which Linux cannot load.* simulator/);
    });
  });
});
