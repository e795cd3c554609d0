import { mkdir, mkdtemp, rename, rm } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { getErrorCode, getErrorMessage, InputError } from "../base/input-error";
import { isPresent } from "../project/text-file";
import { getBackupDirectory, LIBRARY_DIRECTORY_NAME } from "./destination";
import { writeLibraryFiles } from "./library-files";
import type { InstallPlan } from "./plan";

export interface FileMove {
  readonly from: string;
  readonly to: string;
}

/** Moves the plan's conflicts to the backup directory, so ask the user first. If a step fails, the moves are undone. */
export async function installLibrary({ destination, files, isCurrent, conflicts }: InstallPlan): Promise<FileMove[]> {
  const moves: FileMove[] = [];
  let stagingDirectory: string | undefined;
  try {
    // The library is staged and then renamed, so that a full disk leaves no partial copy for the compiler to find.
    if (!isCurrent) {
      await mkdir(dirname(destination.directory), { recursive: true });
      stagingDirectory = await mkdtemp(join(dirname(destination.directory), ".install-"));
      await writeLibraryFiles(files, join(stagingDirectory, LIBRARY_DIRECTORY_NAME));
    }
    for (const { path } of conflicts) moves.push(await moveToBackup(path, getBackupDirectory(destination)));
    if (stagingDirectory) await rename(join(stagingDirectory, LIBRARY_DIRECTORY_NAME), destination.directory);
    return moves;
  } catch (error) {
    const unrestored: string[] = [];
    for (const { from, to } of moves) await rename(to, from).catch(() => unrestored.push(`${from} is now ${to}.`));
    throw new InputError(
      [`Cannot install into ${destination.directory}.`, describeInstallError(error), ...unrestored].join(" "),
    );
  } finally {
    if (stagingDirectory) await rm(stagingDirectory, { recursive: true, force: true });
  }
}

async function moveToBackup(from: string, directory: string): Promise<FileMove> {
  await mkdir(directory, { recursive: true });
  let to = join(directory, basename(from));
  for (let suffix = 2; await isPresent(to); suffix++) to = join(directory, `${basename(from)}-${suffix}`);
  await rename(from, to);
  return { from, to };
}

function describeInstallError(error: unknown): string {
  const cause = `${getErrorMessage(error)}.`;
  switch (getErrorCode(error)) {
    case "EACCES":
    case "EPERM":
    case "EBUSY":
    case "EROFS":
      return `${cause} Close programs that have those files open, and check that you may write there.`;
    case "ENOTDIR":
    case "EEXIST":
      return `${cause} Part of that path is a file, but a folder is required. Rename it, or choose another destination.`;
    case "EXDEV":
      return `${cause} It is on another disk. Move it manually, and install again.`;
    default:
      return cause;
  }
}
