// Bundles the extension, its workers, the command line and the webviews into dist/.

import { chmodSync, copyFileSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { type BuildOptions, build, context, type Plugin } from "esbuild";
import { getPackagePath } from "../src/project/package-root";
import { formatLicenseNotices } from "./licenses";
import { embedReadmeImages, VSIX_README } from "./readme";

const DIST = getPackagePath("dist");
const WASM_FILES = ["web-tree-sitter/web-tree-sitter.wasm", "tree-sitter-cpp/tree-sitter-cpp.wasm"];

const COMMON_BUILD_OPTIONS: BuildOptions = {
  absWorkingDir: getPackagePath(),
  bundle: true,
  minify: true,
  metafile: true,
  logLevel: "warning",
};

export const NODE_BUILD_OPTIONS: BuildOptions = {
  ...COMMON_BUILD_OPTIONS,
  platform: "node",
  target: "node18",
  // jsonc-parser's `main` is a UMD file whose requires a bundler cannot follow.
  mainFields: ["module", "main"],
  // npm-conf looks for npm itself, for the settings that were built into it.
  external: ["npm"],
  // web-tree-sitter needs its own URL, which CommonJS lacks.
  define: { "import.meta.url": "importMetaUrl" },
  inject: [getPackagePath("extension/tools/import-meta-url.ts")],
};

/** Each of these is bundled into a separate file, so that it ships once and is loaded only on demand. */
const LARGE_PACKAGES = ["mysql2", "undici"];

const sharedPackages: Plugin = {
  name: "shared-packages",
  setup: ({ onResolve }) =>
    onResolve({ filter: new RegExp(`^(${LARGE_PACKAGES.join("|")})$`) }, ({ path }) => ({
      path: `./${path}.js`,
      external: true,
    })),
};

function findFiles(directory: string, suffix: string): string[] {
  const names = readdirSync(getPackagePath(directory), { recursive: true, encoding: "utf8" });
  return names.filter((name) => name.endsWith(suffix)).map((name) => getPackagePath(directory, name));
}

/** The builds of this project's own code. */
function listSourceBuilds(): BuildOptions[] {
  const workers = findFiles("extension/src", ".worker.ts").map((path) => ({ in: path, out: basename(path, ".ts") }));
  const panels = findFiles("webview-ui", "main.tsx").map((path) => ({ in: path, out: basename(dirname(path)) }));
  return [
    {
      ...NODE_BUILD_OPTIONS,
      entryPoints: [{ in: "extension/src/editor/extension.ts", out: "extension" }, ...workers],
      external: ["npm", "vscode"],
      plugins: [sharedPackages],
      outdir: DIST,
    },
    {
      ...NODE_BUILD_OPTIONS,
      entryPoints: ["extension/src/cli/main.ts"],
      plugins: [sharedPackages],
      banner: { js: "#!/usr/bin/env node" },
      outfile: join(DIST, "cli.js"),
    },
    { ...COMMON_BUILD_OPTIONS, entryPoints: panels, target: "chrome114", outdir: join(DIST, "webview") },
  ];
}

export async function buildAll(): Promise<void> {
  rmSync(DIST, { recursive: true, force: true });
  mkdirSync(DIST, { recursive: true });
  const packageBuilds = LARGE_PACKAGES.map((name) => ({
    ...NODE_BUILD_OPTIONS,
    entryPoints: [name],
    outfile: join(DIST, `${name}.js`),
  }));
  const results = await Promise.all([...listSourceBuilds(), ...packageBuilds].map((options) => build(options)));
  chmodSync(join(DIST, "cli.js"), 0o755);
  for (const file of WASM_FILES) copyFileSync(getPackagePath("node_modules", file), join(DIST, basename(file)));
  const bundledFiles = results.flatMap(({ metafile }) => Object.keys(metafile?.inputs ?? {}));
  const copiedFiles = WASM_FILES.map((file) => `node_modules/${file}`);
  writeFileSync(join(DIST, "third-party-licences.txt"), formatLicenseNotices([...bundledFiles, ...copiedFiles]));
  writeFileSync(getPackagePath(VSIX_README), embedReadmeImages(getPackagePath()));
}

/** Rebuilds on every change, unminified and with source maps. .vscode/tasks.json matches the two lines that it prints. */
export async function watchAll(): Promise<void> {
  await buildAll();
  let runningCount = 0;
  const progress: Plugin = {
    name: "progress",
    setup({ onStart, onEnd }): void {
      onStart(() => {
        if (runningCount++ === 0) console.log("[watch] build started");
      });
      onEnd(() => {
        if (--runningCount === 0) console.log("[watch] build finished");
      });
    },
  };
  const contexts = await Promise.all(
    listSourceBuilds().map(({ plugins = [], ...options }) =>
      context({ ...options, minify: false, sourcemap: true, plugins: [...plugins, progress] }),
    ),
  );
  await Promise.all(contexts.map((buildContext) => buildContext.watch()));
}
