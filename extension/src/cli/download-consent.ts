import { formatMegabytes } from "../base/format";
import { InputError } from "../base/input-error";
import type { DownloadConsent } from "../download/obtain-tool";
import { describeTool } from "../download/tools";

const PROGRESS_STEP_COUNT = 4;

/** Downloads only if `--download` was given, and prints the progress to standard error. */
export function createFlagConsent(hasDownloadFlag: boolean | undefined, signal: AbortSignal): DownloadConsent {
  return (tool, download) => {
    if (!hasDownloadFlag)
      throw new InputError(`This needs ${tool.title}. ${describeTool(tool)} Add --download to fetch it.`);
    console.error(`note: Downloading ${tool.title}, ${formatMegabytes(tool.archiveBytes)}.`);
    let lastStep = 0;
    return download((fraction) => {
      const step = Math.floor(fraction * PROGRESS_STEP_COUNT);
      if (step > lastStep) console.error(`note: ${(100 * step) / PROGRESS_STEP_COUNT}% downloaded.`);
      lastStep = step;
    }, signal);
  };
}
