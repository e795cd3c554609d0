import { homedir } from "node:os";
import * as vscode from "vscode";
import type { Severity } from "../base/diagnostic";
import type { BoardRequest } from "../project/board-files";
import { expandPath } from "../project/expand-path";
import { LIBRARY_IDS, type LibraryId } from "../targets/libraries";

export const SETTINGS_SECTION = "arduinoMysql";

/** The settings, with blank and malformed values as undefined and paths made absolute. */
export interface Settings {
  readonly board: string | undefined;
  readonly sramBytes: number | undefined;
  readonly library: LibraryId | undefined;
  readonly rules: Readonly<Record<string, Severity | "off">>;
  /** The server address, unparsed. */
  readonly server: string | undefined;
  /** In seconds. */
  readonly queryTimeLimit: number | undefined;
  readonly queryRowLimit: number | undefined;
  readonly arduinoCliPath: string | undefined;
  readonly sketchbook: string | undefined;
  readonly libraryFolders: readonly string[];
  readonly schemaFiles: readonly string[];
}

export function readSettings(scope?: vscode.Uri): Settings {
  const section = vscode.workspace.getConfiguration(SETTINGS_SECTION, scope);
  const workspace = (scope && vscode.workspace.getWorkspaceFolder(scope)) ?? vscode.workspace.workspaceFolders?.[0];
  const toAbsolutePath = (path: string): string => expandPath(path, homedir(), workspace?.uri.fsPath);
  const getText = (key: string): string | undefined => toNonBlankString(section.get(key));
  const getPaths = (key: string): string[] =>
    [section.get(key)]
      .flat()
      .flatMap((path) => toNonBlankString(path) ?? [])
      .map(toAbsolutePath);
  const getPositiveInteger = (key: string): number | undefined => {
    const value = Math.floor(Number(section.get(key)));
    return value > 0 ? value : undefined;
  };
  const arduinoCli = getText("arduinoCliPath");
  const rules = Object.entries(section.get<Record<string, Severity | "off">>("rules") ?? {});
  return {
    board: getText("board"),
    sramBytes: getPositiveInteger("sramBytes"),
    library: LIBRARY_IDS.find((id) => id === getText("library")),
    rules: Object.fromEntries(rules.filter(([, level]) => ["error", "warning", "info", "off"].includes(level))),
    server: getText("server"),
    queryTimeLimit: getPositiveInteger("queryTimeLimit"),
    queryRowLimit: getPositiveInteger("queryRowLimit"),
    // A bare name is looked up on PATH.
    arduinoCliPath: arduinoCli && /[\\/]/.test(arduinoCli) ? toAbsolutePath(arduinoCli) : arduinoCli,
    sketchbook: getPaths("sketchbook")[0],
    libraryFolders: getPaths("libraryFolders"),
    schemaFiles: getPaths("schemaFiles"),
  };
}

export function listBoardRequests({ board }: Settings): BoardRequest[] {
  return board === undefined ? [] : [{ name: board, origin: "the settings" }];
}

/** Removes every value of the setting `key` that applies to `scope`. */
export async function clearSetting(key: keyof Settings, scope: vscode.Uri): Promise<void> {
  const { WorkspaceFolder, Workspace, Global } = vscode.ConfigurationTarget;
  const section = vscode.workspace.getConfiguration(SETTINGS_SECTION, scope);
  const { workspaceFolderValue, workspaceValue, globalValue } = section.inspect(key) ?? {};
  if (workspaceFolderValue !== undefined) await section.update(key, undefined, WorkspaceFolder);
  if (workspaceValue !== undefined) await section.update(key, undefined, Workspace);
  if (globalValue !== undefined) await section.update(key, undefined, Global);
}

function toNonBlankString(value: unknown): string | undefined {
  return typeof value === "string" && value.trim() !== "" ? value.trim() : undefined;
}
