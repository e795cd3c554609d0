import { join, posix, win32 } from "node:path";
import { describe, expect, it } from "vitest";
import { expandPath } from "../../extension/src/project/expand-path";
import { parseIdeSketchbook, parseIdeSketches } from "../../extension/src/project/ide-state";
import { findDataDirectories, findSketchbook, getSketchbookCandidates } from "../../extension/src/project/sketchbook";
import { createTempDirectory } from "../testbed/files";

describe("the sketchbook", () => {
  it("is under Documents on Windows, which OneDrive may have moved", () => {
    const env = { LOCALAPPDATA: "D:\\Local", OneDrive: "C:\\Users\\Zoë K\\OneDrive" };
    expect(getSketchbookCandidates({ platform: "win32", home: "C:\\Users\\Zoë K", env })).toEqual({
      data: "D:\\Local\\Arduino15",
      configFiles: ["C:\\Users\\Zoë K\\.arduinoIDE\\arduino-cli.yaml", "D:\\Local\\Arduino15\\arduino-cli.yaml"],
      preferences: "D:\\Local\\Arduino15\\preferences.txt",
      defaults: ["C:\\Users\\Zoë K\\Documents\\Arduino", "C:\\Users\\Zoë K\\OneDrive\\Documents\\Arduino"],
    });
  });

  it("is under Documents on macOS", () => {
    expect(getSketchbookCandidates({ platform: "darwin", home: "/Users/z", env: {} })).toMatchObject({
      preferences: "/Users/z/Library/Arduino15/preferences.txt",
      defaults: ["/Users/z/Documents/Arduino"],
    });
  });

  it("is where the environment or the tools' settings say, before the default location", async () => {
    const find = (files, env = {}) => findSketchbook({ platform: "linux", home: createTempDirectory(files), env });
    const ide1 = { ".arduino15/preferences.txt": "a=b\r\nsketchbook.path=/one\r\n" };
    const cli = { ...ide1, ".arduino15/arduino-cli.yaml": "directories:\n  user: C:\\My Sketches" };
    const ide2 = { ...cli, ".arduinoIDE/arduino-cli.yaml": "directories:\n  user: /two" };
    expect(await find(ide1)).toBe("/one");
    expect(await find(cli)).toBe("C:\\My Sketches");
    expect(await find(ide2)).toBe("/two");
    expect(await find(ide2, { ARDUINO_DIRECTORIES_USER: "/env" })).toBe("/env");
    const home = createTempDirectory({ ".arduino15/arduino-cli.yaml": "[" });
    expect(await findSketchbook({ platform: "linux", home, env: {} })).toBe(join(home, "Arduino"));
  });
});

it("finds the IDE's cores and libraries in its data directory, wherever that was moved", async () => {
  const find = (yaml: string, env = {}) =>
    findDataDirectories({
      platform: "linux",
      home: createTempDirectory({ ".arduinoIDE/arduino-cli.yaml": yaml }),
      env,
    });
  expect(await findDataDirectories({ platform: "darwin", home: "/Users/z", env: {} })).toEqual({
    packages: "/Users/z/Library/Arduino15/packages",
    builtinLibraries: "/Users/z/Library/Arduino15/libraries",
  });
  expect(await find("directories:\n  data: /d")).toEqual({ packages: "/d/packages", builtinLibraries: "/d/libraries" });
  const moved = "directories:\n  builtin:\n    libraries: /own";
  expect((await find(moved)).builtinLibraries).toBe("/own");
  expect((await find(moved, { ARDUINO_DIRECTORIES_BUILTIN_LIBRARIES: "/env" })).builtinLibraries).toBe("/env");
});

it("expands the paths that people type into settings", () => {
  const windows = (typed) => expandPath(typed, "C:\\Users\\z", "D:\\my work", win32);
  expect(windows(' "E:\\Program Files\\cli.exe" ')).toBe("E:\\Program Files\\cli.exe");
  expect(windows("~\\libs")).toBe("C:\\Users\\z\\libs");
  expect(windows("db/schema.sql")).toBe("D:\\my work\\db\\schema.sql");
  expect(windows("\\\\nas\\share\\libs")).toBe("\\\\nas\\share\\libs");
  expect(expandPath(`$\{workspaceFolder}/libs`, "/Users/z", "/Volumes/$&", posix)).toBe("/Volumes/$&/libs");
  expect(expandPath("~old", "/Users/z", undefined, posix)).toBe("/Users/z/~old");
});

describe("the state of an IDE", () => {
  const compileSummary = {
    executableSectionsSize: [
      { name: "text", size: 9000 },
      { name: "data", size: 700 },
    ],
  };

  it("is read from Arduino IDE 2's flat fields", () => {
    const api = { sketchPath: "/s", fqbn: "arduino:avr:mega", userDirPath: "/book", compileSummary };
    expect(parseIdeSketches(api)).toEqual([{ directory: "/s", fqbn: "arduino:avr:mega", staticBytes: 700 }]);
    expect(parseIdeSketchbook(api)).toBe("/book");
  });

  it("has the IDE's menu choices, unless they are still those of the last board", () => {
    const values = [{ value: "atmega328" }, { value: "atmega168", selected: true }];
    const boardDetails = { fqbn: "arduino:avr:nano", configOptions: [{ option: "cpu", values }] };
    expect(parseIdeSketches({ fqbn: "arduino:avr:nano", boardDetails })[0].fqbn).toBe("arduino:avr:nano:cpu=atmega168");
    expect(parseIdeSketches({ fqbn: "arduino:avr:uno", boardDetails })[0].fqbn).toBe("arduino:avr:uno");
  });

  it("is read from BoardLab's list, with the menu choices", () => {
    const nano = {
      sketchPath: "/a",
      board: { fqbn: "arduino:avr:nano" },
      configOptions: "arduino:avr:nano:cpu=atmega168",
    };
    const api = {
      openedSketches: [nano, { sketchPath: "/b", board: { fqbn: "arduino:avr:uno" }, compileSummary }],
      config: { userDirPath: "/book" },
    };
    expect(parseIdeSketches(api)).toEqual([
      { directory: "/a", fqbn: "arduino:avr:nano:cpu=atmega168" },
      { directory: "/b", fqbn: "arduino:avr:uno", staticBytes: 700 },
    ]);
    expect(parseIdeSketchbook(api)).toBe("/book");
  });
});
