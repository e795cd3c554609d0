import { join, relative } from "node:path";
import { describe, expect, it } from "vitest";
import { locateSketch } from "../../extension/src/project/locate-sketch";
import { loadProject } from "../../extension/src/project/project";
import { MAX_FILES } from "../../extension/src/project/read-sources";
import { createTempDirectory } from "../testbed/files";

const SETUP = "void setup() {}\n";

async function load(files, path, options = {}) {
  const root = createTempDirectory(files);
  const location = await locateSketch(join(root, path));
  const project = location && (await loadProject(location, { sketchbook: join(root, "book"), ...options }));
  return {
    ...project,
    paths: project?.input.sources.files.map((file) => file.path).sort(),
    connectors: project?.input.installed.map((copy) => ({ ...copy, directory: relative(root, copy.directory) })),
  };
}

describe("the files of a sketch", () => {
  const sketch = {
    "Café log/Café log.INO": SETUP,
    "Café log/a.pde": "",
    "Café log/._a.pde": "\0\0",
    "Café log/secrets.h": "",
    "Café log/notes.txt": "",
    "Café log/src/net/link.cpp": "",
    "Café log/config/pins.h": "",
    "Café log/old/unused.cpp": "",
    "Café log/build/copy.h": "",
    "Café log/other/other.ino": SETUP,
    "Café log/other/other.h": "",
  };

  it.each(["", "a.pde", "secrets.h", "src/net/link.cpp", "config/pins.h"])("are found from %j", async (path) => {
    expect(await load(sketch, `Café log/${path}`)).toMatchObject({
      kind: "arduino",
      main: "Café log.INO",
      paths: ["Café log.INO", "a.pde", "config/pins.h", "secrets.h", "src/net/link.cpp"],
    });
  });

  it("start at the tab with setup() in a directory that was renamed", async () => {
    const project = await load({ "log-main/a.ino": "", "log-main/log.ino": SETUP }, "log-main/a.ino");
    expect(project).toMatchObject({ kind: "loose", main: "log.ino", paths: ["a.ino", "log.ino"] });
  });

  it("leave out other sketches in the same directory", async () => {
    const downloads = { "dl/one.ino": SETUP, "dl/two.ino": SETUP, "dl/x/y.h": "" };
    expect((await load(downloads, "dl/two.ino")).paths).toEqual(["two.ino"]);
    await expect(load(downloads, "dl")).rejects.toThrow("contains several sketches (one.ino, two.ino)");
  });

  it("follow PlatformIO's layout, without the libraries of others", async () => {
    const files = {
      "p/platformio.ini": "",
      "p/src/main.cpp": SETUP,
      "p/include/secrets.h": "",
      "p/lib/db/db.cpp": "",
      "p/lib/Gfx/library.json": "{}",
      "p/lib/Gfx/gfx.cpp": "",
      "p/test/test.cpp": "",
    };
    for (const path of ["p", "p/platformio.ini", "p/lib/db/db.cpp"]) {
      expect(await load(files, path)).toMatchObject({
        kind: "platformio",
        main: "src/main.cpp",
        paths: ["include/secrets.h", "lib/db/db.cpp", "src/main.cpp"],
      });
    }
    const moved = { "p/platformio.ini": "[platformio]\nsrc_dir = .\\log\\\n", "p/log/log.ino": SETUP };
    expect(await load(moved, "p/log")).toMatchObject({ kind: "platformio", main: "log/log.ino" });
  });

  it("do not exist for a desktop program", async () => {
    expect((await load({ "app/main.cpp": "#include <mysql.h>\nint main() {}" }, "app/main.cpp")).main).toBeUndefined();
    expect((await load({ "app/main.cpp": SETUP }, "app/main.cpp")).main).toBe("main.cpp");
  });

  it("skip a header that cannot be read, and say so; a tab that cannot is an error", async () => {
    const project = await load({ "s/s.ino": "", "s/font.h": "ab\0" }, "s");
    expect(project.paths).toEqual(["s.ino"]);
    expect(project.notices).toEqual([expect.stringContaining("font.h is not a text file")]);
    await expect(load({ "s/s.ino": "", "s/b.ino": "ab\0" }, "s")).rejects.toThrow("b.ino is not a text file");
  });

  it("stop at the limit, and say so", async () => {
    const headers = Object.fromEntries(Array.from({ length: MAX_FILES }, (_, index) => [`s/${index}.h`, ""]));
    const project = await load({ ...headers, "s/s.ino": "" }, "s");
    expect(project.paths).toHaveLength(MAX_FILES);
    expect(project.input.hasOmittedFiles).toBe(true);
    expect(project.notices).toEqual([expect.stringContaining(`Only ${MAX_FILES} files`)]);
  });

  it("count compiled directories past the depth limit as omitted, but not other directories", async () => {
    const hasOmittedFiles = async (root) =>
      (await load({ "s/s.ino": "", [`s/${root}/1/2/3/4/5/6/deep.cpp`]: "" }, "s")).input.hasOmittedFiles;
    expect(await hasOmittedFiles("src")).toBe(true);
    expect(await hasOmittedFiles("photos")).toBe(false);
  });
});

describe("installed connectors", () => {
  const sha1 = (body) =>
    `size_t Sha::write(uint8_t b) {\n  add(b); // no return here\n${body}}\nint Sha::size() {\n  return 1;\n}\n`;

  it("are told apart by their headers, with the switches of 1.0 and the defect of 1.2", async () => {
    const { connectors } = await load(
      {
        "s/s.ino": "",
        "book/libraries/A/mysql.h": "//#define WITH_SELECT\n#define WIFI\nclass Connector {};",
        "book/libraries/B/src/MySQL_Connection.h": "",
        "book/libraries/B/src/MySQL_Encrypt_Sha1.cpp": sha1(""),
        "book/libraries/C/src/MySQL_Connection.h": "",
        "book/libraries/C/src/MySQL_Encrypt_Sha1.cpp": sha1("  return 1;\n"),
        "book/libraries/D/src/MySQL_Connection.h": "",
        "book/libraries/D/src/MySQL_Direct.h": "",
        "book/libraries/E/mysql.h": "struct MYSQL;",
      },
      "s",
    );
    expect(connectors).toEqual([
      { library: "1.0", directory: "book/libraries/A", switches: { withSelect: false, wifi: true } },
      { library: "1.2", directory: "book/libraries/B", hasSha1Defect: true },
      { library: "1.2", directory: "book/libraries/C", hasSha1Defect: false },
      { library: "bundled", directory: "book/libraries/D" },
    ]);
  });

  it("inside the sketch are not taken for its own code", async () => {
    const project = await load({ "s/s.ino": "", "s/own.h": "", "s/MySQL_Cursor.h": "", "s/MySQL_Cursor.cpp": "" }, "s");
    expect(project.paths).toEqual(["own.h", "s.ino"]);
    expect(project.connectors).toMatchObject([{ library: "1.2", directory: "s" }]);
  });

  it("in the sketchbook do not count for a profile or for PlatformIO", async () => {
    const book = { "book/libraries/G/src/MySQL_Generic.h": "" };
    const profile = "default_profile: a\nprofiles:\n  a:\n    fqbn: arduino:avr:uno\n";
    expect((await load({ ...book, "s/s.ino": "", "s/sketch.yaml": profile }, "s")).connectors).toEqual([]);
    const platformio = {
      "p/platformio.ini": "[platformio]\ndefault_envs = b\n[env:a]\nboard = uno\n[env:b]\nboard = esp32dev\n",
      "p/src/main.cpp": "",
      "p/.pio/libdeps/a/X/src/ESP32_MySQL.h": "",
      "p/.pio/libdeps/b/X/src/ESP32_MySQL.h": "",
    };
    expect((await load({ ...book, ...platformio }, "p")).connectors).toEqual([
      { library: "esp32", directory: "p/.pio/libdeps/b/X" },
    ]);
  });
});

describe("the board", () => {
  const resolveBoard = async (files, options?) => {
    const { input, boardRequest, notices } = await load({ "s/s.ino": "", ...files }, "s", options);
    return [input.board?.id, boardRequest?.origin, ...notices];
  };

  it("comes from the caller, sketch.yaml, arduino.json and platformio.ini, in that order", async () => {
    const ini = { "s/platformio.ini": "[env:a]\nboard = due" };
    const json = { ...ini, ".vscode/arduino.json": '{"board": "arduino:avr:leonardo"}' };
    const yaml = { ...json, "s/sketch.yaml": "default_fqbn: arduino:avr:mega" };
    expect(await resolveBoard({})).toEqual([undefined, undefined]);
    expect(await resolveBoard(ini)).toEqual(["due", "platformio.ini"]);
    expect(await resolveBoard(json)).toEqual(["leonardo", ".vscode/arduino.json"]);
    expect(await resolveBoard(yaml)).toEqual(["mega", "sketch.yaml"]);
    expect(await resolveBoard(yaml, { boards: [{ name: "nano", origin: "me" }] })).toEqual(["nano", "me"]);
  });

  it.each([
    [
      "sketch.yaml",
      "\ufeffprofiles:\r\t1.0:\r\t\tfqbn: arduino:avr:mega # big\rdefault_profile: 1.0\rdefault_fqbn: arduino:avr:uno",
      "mega",
    ],
    [
      ".vscode/arduino.json",
      '\ufeff{ // mine\r\n"board": "arduino:avr:nano", "configuration": "cpu=atmega168",}',
      "nano168",
    ],
    [
      "platformio.ini",
      "[platformio]\r\ndefault_envs =\r\n\t; old\r\n\r\n\tv1.2\r\n\ta\r\n[env:a]\r\nboard=uno\r\n[env:v1.2]\r\nboard = due ; mine",
      "due",
    ],
    ["platformio.ini", "[base]\nBoard: d1_mini\nlib_deps =\n  a/b @ ^1\n[env:a]\nextends = base", "d1-mini"],
    ["platformio.ini", "[env]\nboard = esp32dev\n[env:a]\nframework = arduino", "esp32"],
    ["platformio.ini", `[common]\nb = due\n[env:a]\n  board = $\{common.b}`, "due"],
  ])("is read from %s as people save it (%#)", async (name, text, id) => {
    expect(await resolveBoard({ [`s/${name}`]: text })).toEqual([id, name]);
  });

  it("is never guessed silently", async () => {
    expect(await resolveBoard({ "s/sketch.yaml": "default_fqbn: acme:avr:relay" })).toEqual([
      "acme:avr:relay",
      "sketch.yaml",
      expect.stringContaining("is treated as a board of the avr family with 2048 bytes"),
    ]);
    expect((await resolveBoard({ "s/sketch.yaml": "default_profile: big" }))[2]).toMatch(/no profile "big"/);
    expect((await resolveBoard({ "s/platformio.ini": "[platformio]\ndefault_envs = big" }))[2]).toMatch(/names "big"/);
    expect((await resolveBoard({ "s/sketch.yaml": "a: 1\nb: [" }))[2]).toMatch(/sketch.yaml is ignored.*line 2/);
    expect((await resolveBoard({ "s/.vscode/arduino.json": "{\n board" }))[2]).toMatch(
      /arduino.json is ignored.*line 2/,
    );
  });

  it("takes another amount of SRAM", async () => {
    const project = await load({ "s/s.ino": "" }, "s", { boards: [{ name: "mega", origin: "me" }], sramBytes: 16384 });
    expect(project.input.board).toMatchObject({ id: "mega", sramBytes: 16384 });
  });
});
