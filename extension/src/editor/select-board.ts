// The Select Board command.

import * as vscode from "vscode";
import { getErrorMessage } from "../base/input-error";
import { describeBoardOrigin } from "../project/board-origin";
import { type BoardSelection, writeBoardSelection } from "../project/board-selection";
import { chooseBoard } from "../project/choose-board";
import { listInstalledBoards } from "../project/installed-cores";
import { BOARDS, type Board } from "../targets/boards";
import { COMMON_BOARDS } from "../targets/common-boards";
import type { OpenSketch } from "./open-sketch";
import { registerCommand, type Services } from "./services";
import { clearSetting, SETTINGS_SECTION } from "./settings";

interface BoardMenuItem extends vscode.QuickPickItem {
  readonly run?: () => PromiseLike<unknown>;
}

export function registerSelectBoard(services: Services): void {
  registerCommand(services, "selectBoard", async (uri?: unknown) => {
    const sketch = await services.sketches.require(uri);
    const { project, analysis } = sketch;
    const choice = await vscode.window.showQuickPick(await listMenuItems(services, sketch), {
      title: `Board: ${analysis.model.board.name} (${describeBoardOrigin(project, analysis)})`,
      placeHolder: "Choose the board that this sketch runs on",
      matchOnDescription: true,
    });
    await choice?.run?.();
  });
}

async function listMenuItems(services: Services, sketch: OpenSketch): Promise<BoardMenuItem[]> {
  const { uri, settings, analysis, project } = sketch;
  const select = async (selection: BoardSelection | undefined): Promise<void> => {
    await writeBoardSelection(project, selection);
    services.sketches.reload();
  };
  // The SRAM in the settings was meant for the previous board.
  const selectBoard = (board: string): Promise<void> =>
    select({ board, ...(settings.sramBytes && { sramBytes: null }) });
  const createSeparator = (label: string): BoardMenuItem => ({ label, kind: vscode.QuickPickItemKind.Separator });
  const createBoardItem = (id: string, name: string, description: string): BoardMenuItem => ({
    label: `$(${id === analysis.model.board.id ? "check" : "blank"}) ${name}`,
    description,
    run: () => selectBoard(id),
  });
  const toBoardItem = ({ id, name, sramBytes }: Board): BoardMenuItem =>
    createBoardItem(id, name, `${Number((sramBytes / 1024).toFixed(1))} KB SRAM`);
  const commonFqbns = new Set(COMMON_BOARDS.flatMap(({ fqbns }) => fqbns));
  const installed = (await listInstalledBoards(project)).filter(({ fqbn }) => !commonFqbns.has(fqbn));
  return [
    {
      label: "$(graph) Show Memory",
      description: "what takes the SRAM, and how to save some",
      run: () => vscode.commands.executeCommand("arduinoMysql.showMemory", uri),
    },
    createSeparator("Boards"),
    ...listResetChoices(sketch, () => select(undefined)),
    ...BOARDS.map(toBoardItem),
    {
      label: "$(edit) Another board…",
      description: "by its FQBN or PlatformIO id",
      alwaysShow: true,
      run: () => promptForBoard(sketch).then(selectBoard),
    },
    {
      label: "$(edit) Another amount of SRAM…",
      description: "for a board that is not listed",
      run: async () => select({ ...project.boardSelection, sramBytes: await promptForSram(sketch) }),
    },
    createSeparator("More boards"),
    ...COMMON_BOARDS.filter((board) => !BOARDS.includes(board)).map(toBoardItem),
    createSeparator("From installed cores"),
    ...installed.map(({ name, fqbn }) => createBoardItem(fqbn, name, fqbn)),
  ];
}

/** Returns the item that removes the sketch's board selection, or else the one that clears the settings. */
function listResetChoices(
  { uri, project, settings }: OpenSketch,
  removeSelection: () => Promise<void>,
): BoardMenuItem[] {
  const settingKeys = (["board", "sramBytes"] as const).filter((key) => settings[key] !== undefined);
  const settingNames = settingKeys.map((key) => `${SETTINGS_SECTION}.${key}`).join(" and ");
  const detectLabel = "$(search) Detect the board";
  if (project.boardSelection) {
    return [{ label: settingNames ? `$(gear) Use ${settingNames}` : detectLabel, run: removeSelection }];
  }
  const clearSettings = async (): Promise<void> => {
    for (const key of settingKeys) await clearSetting(key, uri);
  };
  return settingNames
    ? [{ label: detectLabel, description: `clears ${settingNames}, for other sketches too`, run: clearSettings }]
    : [];
}

async function promptForBoard(sketch: OpenSketch): Promise<string> {
  const typed = await vscode.window.showInputBox({
    title: "Board",
    prompt: "An FQBN such as esp32:esp32:esp32c3, or a PlatformIO id such as lolin_s2_mini.",
    validateInput: (name) =>
      chooseBoard([{ name, origin: "the settings", isTyped: true }], sketch.project).then(
        () => undefined,
        getErrorMessage,
      ),
  });
  if (!typed?.trim()) throw new vscode.CancellationError();
  return typed.trim();
}

async function promptForSram({ analysis }: OpenSketch): Promise<number> {
  const typed = await vscode.window.showInputBox({
    title: "SRAM in bytes",
    prompt: `Everything else stays as on the ${analysis.model.board.name}.`,
    value: String(analysis.budget.sram),
    validateInput: (text) =>
      /^\s*[1-9]\d{2,8}\s*$/.test(text) ? undefined : "Enter a number of bytes, such as 16384.",
  });
  if (typed === undefined) throw new vscode.CancellationError();
  return Number(typed);
}
