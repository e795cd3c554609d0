import { createFlagConsent } from "../../extension/src/cli/download-consent";
import { loadSketch } from "../../extension/src/cli/load-sketch";
import { type RehearsalOptions, rehearse } from "../../extension/src/rehearsal/rehearse";
import type { RehearsalReport } from "../../extension/src/rehearsal/report";
import { buildForBoard } from "../../extension/src/simulator/build-for-board";
import { createTempDirectory, type Files } from "../testbed/files";
import { TEST_LIBRARIES } from "../testbed/toolchain";
import { BASELINE_SCHEMA } from "./baseline-sketch";

type Options = Partial<RehearsalOptions> & { board?: string; libraries?: Files };

/** A string is the source of a sketch that uses `BASELINE_SCHEMA`. */
export async function runRehearsal(sketch: string | Files, { board = "esp32", libraries, ...options }: Options = {}) {
  const files = typeof sketch === "string" ? { "shed.ino": sketch, "schema.sql": BASELINE_SCHEMA } : sketch;
  const libraryDirectories = [TEST_LIBRARIES, ...(libraries ? [createTempDirectory(libraries)] : [])];
  const loaded = await loadSketch(createTempDirectory(files), { board }, { libraryDirectories });
  const { signal = new AbortController().signal } = options;
  const consent = createFlagConsent(false, signal);
  return rehearse(loaded, await buildForBoard(loaded, { consent }), { consent, signal, ...options });
}

/** The messages of all errors and warnings, and the ids of the scenarios that did not pass. */
export function listFailures({ diagnostics, scenarios }: RehearsalReport): string[] {
  return [
    ...diagnostics.filter(({ severity }) => severity !== "info").map(({ message }) => message),
    ...scenarios.filter(({ status }) => status === "fails" || status === "unsure").map(({ id }) => id),
  ];
}
