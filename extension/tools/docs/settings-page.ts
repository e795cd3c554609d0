// Generates docs/settings.md from package.json.

import { capabilities, contributes } from "../../../package.json";

const ID_PREFIX = "arduinoMysql.";

interface SettingSchema {
  readonly default: unknown;
  readonly markdownDescription: string;
  readonly enum?: readonly string[];
}

/** The page that explains each command, by its id without the prefix. */
const COMMAND_PAGES: Readonly<Record<string, string>> = {
  selectBoard: "boards.md",
  showMemory: "memory.md",
  showUnchecked: "rules.md",
  explainRule: "rules.md",
  testConnection: "troubleshooting.md",
  testQuery: "query-tests.md",
  testAllQueries: "query-tests.md",
  saveSchema: "sql-checks.md#save-schema",
  createTable: "server-setup.md",
  createAccountSql: "server-setup.md",
  sqlToCode: "generating-code.md",
  insertQueryCode: "generating-code.md",
  newSketch: "generating-code.md",
  moveToProgmem: "generating-code.md",
  moveAllToProgmem: "generating-code.md",
  rehearse: "rehearsal.md",
  runOnVirtualBoard: "virtual-board.md",
  compile: "virtual-board.md",
  installConnector: "connector.md",
};

export function generateSettingsPage(): string {
  return `# Commands, settings and files

## Commands

Press F1 and type \`Arduino MySQL\`. Most commands appear only while a saved MySQL sketch or its schema is open. Those
marked * are not in the palette, but on a CodeLens, a quick fix or the status bar. Ids start with \`${ID_PREFIX}\`.

| Command | Id |
| --- | --- |
${formatCommandRows()}

Opening a file connects to nothing. Restricted Mode disables connecting, compiling and the sandbox, and ignores a
folder's own values of the settings marked †.

## Settings

Names start with \`${ID_PREFIX}\`. A path may be relative to the open folder, or start with \`~\` or \`\${workspaceFolder}\`.

| Setting | Default | Meaning |
| --- | --- | --- |
${formatSettingRows()}

## Which board

**Select Board** takes precedence over the setting \`board\`, then the IDE, the sketch's files and its code: see
[boards](boards.md). It writes \`.arduino-mysql.json\` beside the sketch; commit that file to give CI the same board.
The key is \`.\`, or the main file's name if the folder has another name. \`sramBytes\` is optional; \`null\` ignores the setting.

\`\`\`json
{ "version": 1, "sketches": { ".": { "board": "mega", "sramBytes": 16384 } } }
\`\`\`

## Outdated results

A panel says **Outdated** while the sketch, its schema, its board or its libraries differ from what it ran with, in the
editor or on disk. Meanwhile, compiler and rehearsal errors leave the Problems view.

## Downloads

The [compiler for 32-bit boards](virtual-esp.md#the-compiler) and the [sandbox's server](sandbox.md) come from the
registry in your npm settings. The first matching row applies.

| When | Proxy | Certificates, unless npm sets \`ca\` or \`cafile\` |
| --- | --- | --- |
| The editor sets \`http.proxy\` | That one | The editor's and the system's |
| npm sets \`https-proxy\`, \`proxy\` or \`noproxy\` | npm's | Node's |
| In the editor | \`HTTPS_PROXY\`, or the system's | The editor's and the system's |
| On the command line | \`HTTPS_PROXY\` | Node's |

## Which sketchbook

The first of these applies:

1. \`arduinoMysql.sketchbook\`
2. the sketchbook of Arduino IDE 2 or BoardLab
3. the variable \`ARDUINO_DIRECTORIES_USER\`
4. \`directories.user\` in the IDE's \`arduino-cli.yaml\`, then in arduino-cli's
5. Arduino IDE 1's preferences
6. \`~/Arduino\` on Linux, \`Documents/Arduino\` on macOS and Windows

Libraries are searched for inside the sketch, in \`libraryFolders\`, in the sketchbook's \`libraries\`, then in Arduino
IDE 2's \`directories.builtin.libraries\` or \`Arduino15/libraries\`. A default profile in \`sketch.yaml\` excludes the last
two, as in the build. [PlatformIO](platformio.md) has its own search path.

## Which files

| Kind | Files |
| --- | --- |
| Arduino sketch | The \`.ino\` and \`.pde\` tabs, the C++ files beside them and in \`src\`, and headers in any subfolder |
| Folder not named after its sketch | Each tab with \`setup()\` is the main file of its own sketch |
| PlatformIO project | \`src\` (or \`src_dir\`), \`include\`, folders in \`lib\` without a library manifest, and headers in your \`-I\` folders |

Other C++, and sketches without a MySQL library, are not checked. Files may be UTF-8 or UTF-16, with any line ends. Other
encodings are read as Windows-1252. Text lengths are always counted in UTF-8.

| Limit | Above it |
| --- | --- |
| 2 MB per source file | A tab is an error. Another file is skipped, with a note. |
| 16 MB per schema file, without its rows | A file that you named is an error. Another is skipped, with a note. Create the Table and Account counts the rows too. |
| 500 files in 200 folders, 6 deep | The rest is skipped. |
`;
}

function formatCommandRows(): string {
  const hiddenCommands = contributes.menus.commandPalette.filter(({ when }) => when === "false");
  const rows = contributes.commands.map(({ command, title }) => {
    const id = command.slice(ID_PREFIX.length);
    const label = COMMAND_PAGES[id] ? `[${title}](${COMMAND_PAGES[id]})` : title;
    return `| ${label}${hiddenCommands.some((hidden) => hidden.command === command) ? " *" : ""} | \`${id}\` |`;
  });
  return rows.join("\n");
}

function formatSettingRows(): string {
  const settings = contributes.configuration.flatMap(({ properties }): [string, SettingSchema][] =>
    Object.entries(properties),
  );
  const rows = settings.map(([name, schema]) => {
    const marker = capabilities.untrustedWorkspaces.restrictedConfigurations.includes(name) ? " †" : "";
    const values = schema.enum ? ` One of ${schema.enum.map((value) => `\`${value}\``).join(", ")}.` : "";
    const cells = [`\`${name.slice(ID_PREFIX.length)}\`${marker}`, `\`${JSON.stringify(schema.default)}\``];
    return `| ${cells.join(" | ")} | ${schema.markdownDescription}${values} |`;
  });
  return rows.join("\n");
}
