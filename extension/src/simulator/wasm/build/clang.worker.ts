// A process of its own: the compiler takes 500 MB, needs its own V8 flags, and can be killed at any moment.

import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { setFlagsFromString } from "node:v8";
import { exitWithParent } from "../../../project/exit-with-parent";
import type { ClangJob, ClangResult } from "./clang";

interface Tree {
  [name: string]: Tree | string | Uint8Array;
}

interface Llvm {
  runLLVM(args: readonly string[], files: Tree, options: object): Promise<Tree>;
  Exit: new () => Error & { files: Tree };
}

// By default V8 spends several times as long optimizing the compiler as the compiler spends on a sketch.
setFlagsFromString("--wasm-tiering-budget=1000000000");
setFlagsFromString("--wasm-lazy-validation");

const llvm: Promise<Llvm> = import(pathToFileURL(join(process.argv[2] ?? "", "gen", "bundle.js")).href);

function toFileTree(files: ClangJob["files"]): Tree {
  const root: Tree = Object.create(null);
  for (const [path, content] of files) {
    const names = path.split("/").filter(Boolean);
    let directory = root;
    for (const name of names.slice(0, -1)) {
      directory[name] ??= Object.create(null);
      directory = directory[name] as Tree;
    }
    directory[names.at(-1) ?? ""] = content;
  }
  return root;
}

async function runJob({ args, files }: ClangJob): Promise<ClangResult> {
  const { runLLVM, Exit } = await llvm;
  const outputChunks: Buffer[] = [];
  const listen = (bytes: Uint8Array | null): void => void (bytes && outputChunks.push(Buffer.from(bytes)));
  const options = { stdout: listen, stderr: listen, decodeASCII: false, fetchProgress: (): void => {} };
  const outputFiles = await runLLVM(args, toFileTree(files), options).catch((error: unknown) => {
    if (!(error instanceof Exit)) outputChunks.push(Buffer.from(`\nThe compiler crashed: ${error}\n`));
    return undefined;
  });
  return {
    output: outputFiles?.output as Uint8Array | undefined,
    messages: Buffer.concat(outputChunks).toString(),
    dependencies: Buffer.from((outputFiles?.dependencies as Uint8Array | undefined) ?? []).toString(),
  };
}

process.on("message", (job: ClangJob) => void runJob(job).then((result) => process.send?.(result)));
exitWithParent();
