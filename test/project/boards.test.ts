import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { getBoardNetworks } from "../../extension/src/generate/networks";
import { chooseBoard } from "../../extension/src/project/choose-board";
import { listInstalledBoards } from "../../extension/src/project/installed-cores";
import { getVirtualModel } from "../../extension/src/simulator/board-models";
import { COMMON_BOARDS } from "../../extension/src/targets/common-boards";
import { findBoard } from "../../extension/src/targets/find-board";
import { createTempDirectory, type Files, writeFiles } from "../testbed/files";

const CORE = `menu.cpu=Processor
# old.name=Old
relay.name=Relay Board
relay.build.board=AVR_RELAY
relay.build.f_cpu=16000000L
relay.build.variant=arduino:standard
relay.build.extra_flags=-DRELAYS={build.relays} {build.usb_flags}
relay.build.relays=4
relay.menu.cpu.small=Small
relay.menu.cpu.small.build.mcu=atmega328p
relay.menu.cpu.small.upload.maximum_data_size=2048
relay.menu.cpu.big=Big
relay.menu.cpu.big.build.mcu=atmega1284p
relay.menu.cpu.big.upload.maximum_data_size=16384
relay.menu.cpu.big.build.printf=-Wl,-u,vfprintf -lprintf_flt
`;
const MANAGED = "packages/acme/hardware/avr/1.10.0/boards.txt";

function createCoreDirectories(files: Files) {
  const root = createTempDirectory(files);
  return { root, sketchbook: join(root, "book"), packages: join(root, "packages") };
}

async function resolveBoard(name: string, files: Files = {}, platform?: string) {
  const directories = createCoreDirectories(files);
  const boardDirectories = {
    custom: [join(directories.root, "boards")],
    platforms: join(directories.root, "platforms"),
  };
  const platformio = platform === undefined ? undefined : { platform, directories: boardDirectories };
  const { chosen, notices } = await chooseBoard(
    [
      { name, origin: "me", platformio },
      { name: "mega", origin: "later" },
    ],
    directories,
  );
  return { ...chosen.board, notices };
}

describe("with nothing installed", () => {
  it("finds every common board by each of its names, and compiles an FQBN as it is written", () => {
    for (const board of COMMON_BOARDS) {
      for (const name of [board.id, board.name, ...board.fqbns]) expect(findBoard(name)?.id, name).toBe(board.id);
      for (const fqbn of board.fqbns) expect(findBoard(fqbn)?.fqbns[0]).toBe(fqbn);
      expect(board.isSramAssumed, board.id).toBe(false);
    }
  });

  it.each([
    ["nanoatmega328", { id: "nano", fqbns: ["arduino:avr:nano:cpu=atmega328old"] }],
    ["dueUSB", { id: "due", fqbns: ["arduino:sam:arduino_due_x"] }],
    ["esp32:esp32:esp32c3:CDCOnBoot=cdc", { chip: "esp32c3", fqbns: ["esp32:esp32:esp32c3:CDCOnBoot=cdc"] }],
    ["arduino:avr:pro:cpu=8MHzatmega168", { chip: "atmega168", sramBytes: 1024 }],
    ["m5stack:esp32:m5stack_esp32s3_mini", { chip: "esp32s3", radio: "esp32" }],
    ["esp32:esp32:esp32h2", { radio: undefined }],
    ["esp8266:esp8266:sonoff", { sramBytes: 81920, literalsInRam: true }],
    ["STMicroelectronics:stm32:GenF4:pnum=GENERIC_F407VGTX", { sramBytes: 131072, printfFloat: "with-flag" }],
    ["STMicroelectronics:stm32:GenF1:pnum=BLUEPILL_F103C8,rtlib=nanofp", { id: "bluepill", printfFloat: "yes" }],
    ["teensy:avr:teensy40", { architecture: "teensy", intBytes: 4 }],
  ])("knows %s", async (name, board) => {
    expect(await resolveBoard(name)).toMatchObject({ ...board, notices: [] });
  });

  it.each([
    ["acme:samd:thing", undefined, "samd", ["acme:samd:thing"]],
    ["acme:riscv:thing", undefined, "other", ["acme:riscv:thing"]],
    ["megga", undefined, "other", []],
    ["my_board", "espressif32 @ 6.5", "esp32", []],
    ["my_board", "https://example.com/platform-ststm32.git#develop", "stm32", []],
  ])("keeps %s on %s, says what it assumes, and takes no later board", async (name, platform, architecture, fqbns) => {
    const notices = [expect.stringContaining(`"${name}" from me is unknown, so it is treated as`)];
    expect(await resolveBoard(name, {}, platform)).toMatchObject({
      id: name,
      architecture,
      fqbns,
      isSramAssumed: true,
      notices,
    });
  });

  it("refuses an unknown name that the user typed", async () => {
    await expect(chooseBoard([{ name: "megga", origin: "--board", isTyped: true }])).rejects.toThrow(
      "one of: uno, nano",
    );
  });
});

describe("an installed core", () => {
  it("gives the board with the first choice of each menu, or the one that is made", async () => {
    const small = await resolveBoard("acme:avr:relay", { [MANAGED]: CORE });
    expect(small).toMatchObject({ name: "Relay Board", sramBytes: 2048, printfFloat: "no", notices: [] });
    expect(small.macros).toEqual(expect.arrayContaining(["ARDUINO_AVR_RELAY", "RELAYS=4", "__AVR_ATmega328P__"]));
    const big = await resolveBoard("acme:avr:relay:cpu=big", { [MANAGED]: CORE });
    expect(big).toMatchObject({ sramBytes: 16384, printfFloat: "yes", fqbns: ["acme:avr:relay:cpu=big"] });
    expect((await resolveBoard("acme:avr:relay:cpu=huge", { [MANAGED]: CORE })).isSramAssumed).toBe(true);
  });

  it("is the sketchbook's, else the newest, with its boards.local.txt", async () => {
    const named = (name: string) => CORE.replace("Relay Board", name);
    const managed = { [MANAGED]: CORE, "packages/acme/hardware/avr/1.9.0/boards.txt": named("Older") };
    const byHand = { ...managed, "book/hardware/acme/avr/boards.txt": named("Mine") };
    const local = { ...byHand, "book/hardware/acme/avr/boards.local.txt": "relay.name=Local" };
    const names = [];
    for (const files of [managed, byHand, local]) names.push((await resolveBoard("acme:avr:relay", files)).name);
    expect(names).toEqual(["Relay Board", "Mine", "Local"]);
    expect(await listInstalledBoards(createCoreDirectories(byHand))).toEqual([
      { name: "Mine", fqbn: "acme:avr:relay" },
    ]);
  });

  it("overrides the built-in table, and is read again when it changes", async () => {
    const path = "packages/arduino/hardware/samd/2.0.0/boards.txt";
    const text = (bytes: number) => `mkr1000.name=MKR\nmkr1000.upload.maximum_data_size=${bytes}\n`;
    const directories = createCoreDirectories({ [path]: text(30_000) });
    const board = async () =>
      (await chooseBoard([{ name: "arduino:samd:mkr1000", origin: "me" }], directories)).chosen?.board;
    expect(await board()).toMatchObject({ id: "mkr1000", radio: "wifi101", sramBytes: 30_000 });
    writeFiles(directories.root, { [path]: text(9000) });
    expect((await board())?.sramBytes).toBe(9000);
  });

  it.each([
    ["UTF-16 and CR", Buffer.from(`\ufeff${CORE.replaceAll("\n", "\r")}`, "utf16le")],
    ["spaces and CRLF", CORE.replaceAll("=", " = ").replaceAll("\n", " \r\n ")],
  ])("is read when saved with %s", async (_, text) => {
    expect(await resolveBoard("acme:avr:relay:cpu=big", { [MANAGED]: text })).toMatchObject({
      chip: "atmega1284p",
      sramBytes: 16384,
    });
  });

  it("is ignored with a notice when it is binary", async () => {
    expect((await resolveBoard("acme:avr:relay", { [MANAGED]: "ab\0" })).notices[0]).toContain(
      "boards.txt is not a text file",
    );
  });
});

describe("a PlatformIO board file", () => {
  const json = (mcu: string, ram: number, core = "own") =>
    JSON.stringify({
      name: "Thing",
      build: { mcu, core, extra_flags: ["-D THING"] },
      upload: { maximum_ram_size: ram },
    });

  it.each([
    ["boards", "ststm32", json("stm32g071rbt6", 36864), { architecture: "stm32", sramBytes: 36864 }],
    ["platforms/atmelsam@8/boards", "atmelsam", json("at91sam3x8e", 98304), { architecture: "sam" }],
    ["platforms/ststm32/boards", "ststm32", json("stm32h747xih6", 294248, "arduino"), { architecture: "mbed" }],
    ["platforms/espressif32/boards", "espressif32", json("esp32", 4521984), { sramBytes: 327680 }],
  ])("is read from %s", async (directory, platform, text, expected) => {
    const board = await resolveBoard("thing", { [`${directory}/thing.json`]: text }, platform);
    expect(board).toMatchObject({ ...expected, name: "Thing", fqbns: [], notices: [] });
    expect(board.macros).toContain("THING");
  });

  it("is ignored with a notice when it is invalid", async () => {
    const { id, notices } = await resolveBoard("uno", { "boards/uno.json": "{" }, "atmelavr");
    expect([id, ...notices]).toEqual(["uno", expect.stringContaining("uno.json is not valid JSON")]);
  });
});

it("runs any board with an Uno's or a Mega's chip, pins and clock on the virtual board, and refuses others", async () => {
  expect(getVirtualModel(await resolveBoard("acme:avr:relay", { [MANAGED]: CORE })).chip).toBe("atmega328p");
  expect(getVirtualModel(findBoard("megaADK")).pinsText).toContain("A0 to A15");
  expect(() => getVirtualModel(findBoard("pro8MHzatmega328"))).toThrow("Pro Mini (3.3 V), at 8 MHz");
  const big = await resolveBoard("acme:avr:relay:cpu=big", { [MANAGED]: CORE });
  expect(() => getVirtualModel(big)).toThrow("this sketch's board is the Relay Board.");
});

it("offers a new sketch the board's own Wi-Fi first", async () => {
  const first = async (name: string) => getBoardNetworks(await resolveBoard(name))[0].id;
  const names = ["mkrwifi1010", "esp32:esp32:lolin_s2_mini", "giga", "teensy41"];
  expect(await Promise.all(names.map(first))).toEqual(["wifinina", "esp32", "mbed-wifi", "ethernet"]);
});
