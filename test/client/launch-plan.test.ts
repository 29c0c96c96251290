import assert from "node:assert/strict";
import { readFileSync, symlinkSync } from "node:fs";
import { dirname, relative, sep } from "node:path";
import { libraryKey, planLaunch } from "../../lib/client/launch-plan";
import { readBinaryFile } from "../../lib/driver/binary-file";
import { needsCompiler } from "../support/native/compiler";
import { useScratch } from "../support/native/scratch";

const TARGET = { 32: "windows32", 64: "windows" };

describe("the launch plan", () => {
  const scratch = useScratch();

  it("runs the simulator on Node-RED's own Node.js, whatever the library's path says", () => {
    const plan = planLaunch({ backend: "simulator", library: "nowhere.dll", nodePath: " " });
    assert.deepEqual(plan, { node: process.execPath });
  });

  it("reads this computer's own Node.js as what it is", () => {
    assert.equal(readBinaryFile(process.execPath).arch, process.arch);
    assert.equal(planLaunch({ backend: "simulator", nodePath: process.execPath }).node, process.execPath);
  });

  it("reads a macOS library's header", () => {
    const header = Buffer.from("cffaedfe" + "0c000001" + "00000000" + "06000000", "hex");
    const file = readBinaryFile(scratch.write("a.dylib", header));
    assert.deepEqual(file, { format: "Mach-O", arch: "arm64", isLibrary: true });
  });

  describe("on Windows, with real PE files", () => {
    before(function () {
      needsCompiler(this, "windows", "windows32");
    });

    const dll = (name, bits) =>
      scratch.build(name, { source: "short _m114_open(void) { return 0; }", target: TARGET[bits] });
    const node = (name, bits, version = "22,11") =>
      scratch.build(name, {
        source: "int main(void) { return 0; }",
        target: TARGET[bits],
        program: true,
        resources: `1 VERSIONINFO FILEVERSION ${version},0,0 BEGIN END`,
      });
    const plan = (settings, { arch = "x64", ...env } = {}) =>
      planLaunch(
        { backend: "library", ...settings },
        {
          platform: "win32",
          arch,
          execPath: "own.exe",
          env: { SystemRoot: scratch.path("Windows"), "ProgramFiles(x86)": scratch.path("x86"), ...env },
        },
      );
    const refusal = (message) => ({ code: "CARD_OFFLINE", message });

    it("reads a DLL's width and imports", async () => {
      for (const [bits, arch] of [
        [32, "ia32"],
        [64, "x64"],
      ]) {
        const file = readBinaryFile(await dll("a.dll", bits));
        assert.deepEqual([file.format, file.arch, file.isLibrary], ["PE", arch, true]);
        assert.deepEqual(file.imports, ["KERNEL32.dll", "msvcrt.dll"]);
      }
    });

    it("keeps Node-RED's own Node.js for a library of its width", async () => {
      await node("x86/nodejs/node.exe", 32);
      const [wide, narrow] = [await dll("wide.dll", 64), await dll("narrow.dll", 32)];
      assert.deepEqual(plan({ library: wide }), { node: "own.exe", library: wide });
      assert.deepEqual(plan({ library: narrow }, { arch: "ia32" }), { node: "own.exe", library: narrow });
    });

    for (const place of ["x86/nodejs/node.exe", "TPM/node.exe", "tools/node.exe", "nvm/v22.1.0/node32.exe"]) {
      it(`finds a 32-bit Node.js for a 32-bit library at ${place}`, async () => {
        const library = await dll("TPM/PCI_M114.dll", 32);
        const PATH = `${dirname(await node("wide/node.exe", 64))};;"${scratch.path("tools")}"`;
        const expected = await node(place, 32);
        assert.deepEqual(plan({ library }, { PATH, NVM_HOME: scratch.path("nvm") }), {
          node: expected,
          library,
        });
      });
    }

    it("says what to install when the only 32-bit Node.js is too old", async () => {
      const library = await dll("PCI_M114.dll", 32);
      await node("x86/nodejs/node.exe", 32, "20,18");
      const advice = /is 32-bit \(x86\), but .*own\.exe.* is 64-bit.* Install the 32-bit \(x86\) Node\.js 22/;
      assert.throws(() => plan({ library }), refusal(advice));
      const oldest = await node("x86/nodejs/node.exe", 32, "20,19");
      assert.equal(plan({ library }).node, oldest);
    });

    it("says what to install for a 64-bit library under a 32-bit Node-RED", async () => {
      const library = await dll("PCI_M114_x64.dll", 64);
      assert.throws(() => plan({ library }, { arch: "ia32" }), refusal(/Install a 64-bit \(x64\) Node\.js/));
    });

    it("takes the Node.js that the card names, as a file, a folder or in quotes", async () => {
      const library = await dll("運動 控制/PCI_M114.dll", 32);
      await node("x86/nodejs/node.exe", 32);
      const named = await node("my node/node.exe", 32);
      for (const nodePath of [named, dirname(named), ` "${named}" `, `\u202a${named}`]) {
        assert.deepEqual(plan({ library: `"${library}"`, nodePath }), { node: named, library });
      }
    });

    it("refuses a named Node.js that cannot serve, and does not swap it for another", async () => {
      const library = await dll("PCI_M114.dll", 32);
      await node("x86/nodejs/node.exe", 32);
      for (const [nodePath, message] of [
        [await node("wide.exe", 64), /wide\.exe" is 64-bit/],
        [await node("old.exe", 32, "18,20"), /is version 18\.20, which is too old/],
        [scratch.write("node.cmd", "@echo off"), /is not a program/],
        [library, /is not a program/],
        [scratch.path("gone.exe"), /does not exist/],
      ]) {
        assert.throws(() => plan({ library, nodePath }), refusal(message));
      }
    });

    it("finds TPM's library in the system's folders, and prefers one that needs no other Node.js", async () => {
      assert.throws(() => plan({}), refusal(/no PCI_M114_x64\.dll or PCI_M114\.dll .* Install TPM's driver/));
      const narrowNode = await node("x86/nodejs/node.exe", 32);
      const narrow = await dll("Windows/SysWOW64/PCI_M114.dll", 32);
      assert.deepEqual(plan({}), { node: narrowNode, library: narrow });
      const wide = await dll("bin/PCI_M114_x64.dll", 64);
      const PATH = dirname(wide);
      assert.deepEqual(plan({}, { PATH }), { node: "own.exe", library: wide });
      assert.equal(plan({ nodePath: narrowNode }, { PATH }).library, narrow);
      assert.equal(plan({ library: "PCI_M114.dll" }, { PATH }).library, narrow);
      assert.equal(plan({ library: PATH }).library, wide);
    });

    it("leads a 32-bit Node.js to a library in System32 by the name that it can see", async () => {
      await node("x86/nodejs/node.exe", 32);
      await dll("Windows/System32/PCI_M114.dll", 32);
      assert.equal(plan({}).library, scratch.path("Windows/Sysnative/PCI_M114.dll"));
    });

    it("refuses a program, and a DLL that is cut short anywhere", async () => {
      const whole = readFileSync(await dll("whole.dll", 64));
      const notALibrary = refusal(/is not a library, or is damaged/);
      const program = await node("setup.exe", 64);
      assert.throws(() => plan({ library: program }), notALibrary);
      for (let length = 1; length < whole.length; length += 97) {
        assert.throws(
          () => plan({ library: scratch.write("cut.dll", whole.subarray(0, length)) }),
          notALibrary,
        );
      }
    });
  });
});

describe("a library's key", () => {
  const scratch = useScratch();
  const key = (library, computer?) => libraryKey({ backend: "library", library }, computer);

  it("is one for every spelling of a library, and another for another library", () => {
    const library = scratch.write("TPM/PCI_M114.dll", "");
    symlinkSync(dirname(library), scratch.path("link"), "junction");
    const spellings = [
      ` "${library}" `,
      relative(".", library),
      [dirname(library), "..", "TPM", "PCI_M114.dll"].join(sep),
      scratch.path("link/PCI_M114.dll"),
    ];
    for (const spelling of spellings) assert.equal(key(spelling), key(library), spelling);
    assert.notEqual(key(scratch.write("other/PCI_M114.dll", "")), key(library));
  });

  it("ignores letter case on Windows, and knows the default library by its path", () => {
    const windows = { ...process, platform: "win32", env: { SystemRoot: scratch.path("Windows") } };
    const library = scratch.write("Windows/System32/PCI_M114.dll", "");
    assert.equal(key(library.toUpperCase(), windows), key(library, windows));
    assert.equal(key(undefined, windows), key(library, windows));
  });

  it("is one for all simulators, and no library's", () => {
    const simulator = libraryKey({ backend: "simulator" });
    assert.equal(libraryKey({ backend: "simulator", library: "a.dll", nodePath: "b" }), simulator);
    for (const odd of [undefined, "", "simulator", "a\0b", "x".repeat(100_000)]) {
      assert.notEqual(key(odd), simulator);
    }
  });
});
