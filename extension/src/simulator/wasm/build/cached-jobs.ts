import { createHash } from "node:crypto";
import { mkdir, mkdtemp, readFile, rename, rm, utimes, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { CLANG } from "../../../download/tools";
import { getBuildCacheDirectory } from "../../compile/work-directory";
import { type ClangJob, type ClangResult, runClang } from "./clang";

/** Runs a job, unless one with the same arguments and files has succeeded before. */
export async function runCached(
  compiler: string,
  job: ClangJob,
  signal: AbortSignal | undefined,
): Promise<ClangResult> {
  const hash = createHash("sha256").update(JSON.stringify([CLANG.sha512, job.args]));
  for (const [path, content] of job.files) hash.update(`\0${path}\0${content.length}\0`).update(content);
  const directory = join(getBuildCacheDirectory(), `wasm-${hash.digest("hex").slice(0, 32)}`);
  const cached = await loadCachedResult(directory).catch(() => undefined);
  if (cached) return cached;
  const result = await runClang(compiler, job, signal);
  // A cache that cannot be written only costs time.
  await saveResult(directory, result).catch(() => {});
  return result;
}

async function loadCachedResult(directory: string): Promise<ClangResult> {
  const { messages, dependencies, bytes } = JSON.parse(await readFile(join(directory, "facts.json"), "utf8"));
  const output = await readFile(join(directory, "output"));
  if (output.length !== bytes) throw new Error("The cached output is truncated.");
  await utimes(directory, new Date(), new Date());
  return { output, messages, dependencies };
}

async function saveResult(directory: string, { output, ...facts }: ClangResult): Promise<void> {
  if (!output) return;
  await mkdir(getBuildCacheDirectory(), { recursive: true });
  // Only this user can open the directory, which matters since the output contains the sketch's password.
  const temporaryPath = await mkdtemp(`${directory}-`);
  try {
    await writeFile(join(temporaryPath, "output"), output);
    await writeFile(join(temporaryPath, "facts.json"), JSON.stringify({ ...facts, bytes: output.length }));
    await rm(directory, { recursive: true, force: true });
    await rename(temporaryPath, directory);
  } finally {
    await rm(temporaryPath, { recursive: true, force: true });
  }
}
