import type { SketchModel } from "../sketch/model";
import { LIBRARIES, type LibraryId } from "../targets/libraries";

/** The MySQL library that a sketch names, and whether a build had to replace it. */
export interface LibraryUse {
  readonly id: LibraryId;
  readonly name: string;
  /** The name of the library that was compiled instead, because this one is not installed. */
  readonly substitute: string | undefined;
  /** Whether the latest release of the named library crashes at login on the sketch's board. */
  readonly releaseCrashesAtLogin: boolean;
}

/** Undefined for a sketch that uses no MySQL library. */
export function getLibraryUse(model: SketchModel, usedBundledConnector: boolean): LibraryUse | undefined {
  const { id, name } = model.library;
  const substitute = usedBundledConnector && id !== "bundled" ? LIBRARIES.bundled.name : undefined;
  const releaseCrashesAtLogin = id === "1.2" && model.board.architecture.startsWith("esp");
  return model.dialect && { id, name, substitute, releaseCrashesAtLogin };
}

export function describeSubstitution(library: LibraryUse | undefined): string | undefined {
  if (!library?.substitute) return undefined;
  const { name, substitute, releaseCrashesAtLogin } = library;
  const defects = releaseCrashesAtLogin ? "whose release 1.2.0 crashes this board at login" : "has defects of its own";
  return `${substitute} was used instead of ${name}, which is not installed and ${defects}. To upload what was simulated, run Install Connector Library.`;
}
