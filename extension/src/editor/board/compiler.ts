import * as vscode from "vscode";
import { type BoardBuild, buildForBoard } from "../../simulator/build-for-board";
import { compileSketch, type FirmwareBuild } from "../../simulator/compile/compile";
import { getLineSpan } from "../../simulator/compile/line-span";
import type { CompilerMessage } from "../../simulator/compile/messages";
import { findToolchain } from "../../simulator/compile/toolchain";
import { createCompileRequest } from "../../simulator/sketch-target";
import { TrackedDiagnostics } from "../changes/tracked-diagnostics";
import { createDialogConsent } from "../download-consent";
import { type OpenSketch, revealSpan } from "../open-sketch";
import { withCancellableProgress } from "../progress";
import { escapeNotification, type Services } from "../services";

export const BUNDLED_CONNECTOR_NOTE =
  "The bundled MySQL Direct library was used. To upload, run Install Connector Library.";

/** Compiles sketches, and keeps the compiler's messages in the Problems view until an input of the build changes. */
export class Compiler {
  private readonly diagnostics: TrackedDiagnostics;

  constructor(private readonly services: Services) {
    this.diagnostics = new TrackedDiagnostics(services, "Arduino compiler", ["schema"]);
  }

  private async compile(sketch: OpenSketch, signal: AbortSignal): Promise<FirmwareBuild> {
    const request = createCompileRequest(sketch, await findToolchain(sketch.settings.arduinoCliPath));
    this.services.log.info(`Compiling ${sketch.uri.fsPath} for ${request.fqbn} with ${request.toolchain.program}`);
    const build = await compileSketch({ ...request, signal });
    this.recordBuild(sketch, build, build.binary?.staticBytes);
    return build;
  }

  async compileForBoard(sketch: OpenSketch, signal: AbortSignal): Promise<BoardBuild> {
    this.services.log.info(`Compiling ${sketch.uri.fsPath} for the virtual ${sketch.analysis.model.board.name}`);
    const tools = { arduinoCli: sketch.settings.arduinoCliPath, consent: createDialogConsent(signal), signal };
    const build = await buildForBoard(sketch, tools);
    this.recordBuild(sketch, build, build.runnable?.staticBytes);
    return build;
  }

  private recordBuild(sketch: OpenSketch, build: Omit<FirmwareBuild, "binary">, staticBytes: number | undefined): void {
    const { log, sketches } = this.services;
    log.info(build.output);
    this.diagnostics.set(
      sketch,
      build.messages.map(({ severity, message, ...location }) => ({
        severity,
        message,
        span: getLineSpan(sketch.input.sources, location, location.byteColumn),
      })),
    );
    // The static size of a build with the bundled connector does not apply to the library that it replaced.
    const isConnectorReplaced = build.usedBundledConnector && sketch.analysis.model.library.id !== "bundled";
    if (staticBytes !== undefined && !isConnectorReplaced) sketches.setCompiledStatic(sketch, staticBytes);
  }

  async compileAndReport(sketch: OpenSketch): Promise<void> {
    const { board } = sketch.analysis.model;
    const title = `Compiling for the ${board.name}`;
    const build = await withCancellableProgress(title, (signal) => this.compile(sketch, signal));
    const error = build.binary ? undefined : findFirstError(build);
    if (error) {
      await revealSpan(sketch, getLineSpan(sketch.input.sources, error, error.byteColumn));
      void vscode.window
        .showErrorMessage(escapeNotification(`The sketch does not compile: ${error.message}`), "Show Log")
        .then((choice) => choice && this.services.log.show());
      return;
    }
    const { flashBytes, staticBytes } = build.binary ?? {};
    const formatCapacity = (total: number): string => (board.isSramAssumed ? "" : ` of ${total}`);
    const sentences = [
      `Compiled for the ${board.name}.`,
      flashBytes && `Flash: ${flashBytes}${formatCapacity(board.flashBytes)} bytes.`,
      staticBytes && `Global variables: ${staticBytes}${formatCapacity(board.sramBytes)} bytes.`,
      build.usedBundledConnector && BUNDLED_CONNECTOR_NOTE,
    ];
    void vscode.window.showInformationMessage(sentences.filter(Boolean).join(" "));
  }
}

export function findFirstError(build: Pick<FirmwareBuild, "messages">): CompilerMessage | undefined {
  return build.messages.find(({ severity }) => severity === "error");
}
