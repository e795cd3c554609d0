// The linter's checks of the architecture: the order of the layers, and no run-time import cycles.

import { readdirSync, readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";
import { buildSync } from "esbuild";

const SOURCE = "extension/src";
const TOOLS = "extension/tools";
/** `npm test` prepares what the tests need. Every other script works without them. */
const TEST_SCRIPT = `${TOOLS}/test.ts`;

/** A directory under extension/src imports only from its own row and from the rows above it. */
const LAYERS = [
  ["base"],
  ["targets"],
  ["protocol", "sql"],
  ["sketch"],
  ["memory", "generate"],
  ["rules"],
  ["analysis"],
  ["project"],
  ["download"],
  ["language-service", "server", "simulator", "install"],
  ["sandbox"],
  ["rehearsal"],
  ["editor", "cli"],
];

/** The layers before `project` do no I/O, so these are all the packages that they may load. */
const PURE_PACKAGES = [
  "web-tree-sitter",
  "fastest-levenshtein",
  "birpc",
  "lru-cache",
  "node:buffer",
  "node:crypto",
  "node:path",
];

/** The modules that are mutually recursive by design, by directory: the parsers and the evaluator's core. */
const ALLOWED_CYCLES: Readonly<Record<string, readonly string[]>> = {
  "sketch/flow": [
    "assignment-expressions",
    "calls",
    "conditions",
    "expressions",
    "initialization",
    "loops",
    "lvalues",
    "operator-expressions",
    "skipped-calls",
    "state-machine",
    "statements",
    "summaries",
    "temporaries",
    "variables",
  ],
  "sketch/syntax": ["lower-declarations", "lower-expressions", "lower-functions", "lower-statements", "lower-types"],
  "sql/grammar": ["calls", "expressions", "queries", "sources"],
};

/** Returns one message for each violation in the project at `root`. */
export function findImportViolations(root: string): string[] {
  const files = [SOURCE, TOOLS, "webview-ui"].flatMap((directory) =>
    readdirSync(join(root, directory), { recursive: true, encoding: "utf8" })
      .filter((name) => /\.(tsx?|mjs)$/.test(name))
      .map((name) => posix.join(directory, ...name.split(sep))),
  );
  const { outputs } = buildSync({
    absWorkingDir: root,
    entryPoints: files,
    outdir: "out",
    format: "esm",
    write: false,
    metafile: true,
  }).metafile;
  const graph = new Map<string, string[]>();
  const violations = Object.values(outputs).flatMap(({ entryPoint: file = "", imports }) => {
    // esbuild lists the run-time imports only. It has erased the type imports.
    const runtimePaths = new Set(imports.map(({ path }) => path));
    const typePaths = Array.from(
      readFileSync(join(root, file), "utf8").matchAll(/^(?:import|export) type [^;]*? from "([^"]+)";/gm),
      ([, path = ""]) => path,
    );
    const targets = [...runtimePaths].map((path) => resolveImport(file, path));
    graph.set(
      stripExtension(file),
      targets.filter((target) => target !== undefined),
    );
    return [...new Set([...runtimePaths, ...typePaths])].flatMap((path) => {
      const violation = checkImport(file, path, runtimePaths.has(path));
      return violation ? `${file} imports ${path}: ${violation}` : [];
    });
  });
  const cycles = findCycles(graph).filter((cycle) => !isAllowedCycle(cycle));
  return [...violations, ...cycles.map((cycle) => `Run-time import cycle among: ${cycle.join(", ")}`)];
}

/** Returns the path of the imported module without an extension, or undefined for a package. */
function resolveImport(file: string, imported: string): string | undefined {
  return imported.startsWith(".") ? posix.join(posix.dirname(file), imported) : undefined;
}

function stripExtension(file: string): string {
  return file.replace(/\.\w+$/, "");
}

/** Returns each group of modules that all import one another, directly or indirectly. */
function findCycles(graph: ReadonlyMap<string, readonly string[]>): string[][] {
  const dependencies = new Map<string, Set<string>>();
  for (const [module, targets] of graph) {
    const reachable = new Set(targets);
    for (const target of reachable) for (const next of graph.get(target) ?? []) reachable.add(next);
    dependencies.set(module, reachable);
  }
  return [...dependencies].flatMap(([module, reachable]) => {
    const cycle = [...reachable].filter((other) => dependencies.get(other)?.has(module)).sort();
    return cycle[0] === module ? [cycle] : [];
  });
}

function isAllowedCycle(cycle: readonly string[]): boolean {
  return Object.entries(ALLOWED_CYCLES).some(([directory, names]) =>
    cycle.every((module) => names.some((name) => module === `${SOURCE}/${directory}/${name}`)),
  );
}

function checkImport(file: string, imported: string, isRuntime: boolean): string | undefined {
  const from = getLayerName(file);
  const target = resolveImport(file, imported);
  if (target?.startsWith("test/") || `${target}.ts` === TEST_SCRIPT) {
    return file === TEST_SCRIPT ? undefined : `only ${TEST_SCRIPT} may depend on the tests`;
  }
  if (file.startsWith(`${TOOLS}/`)) return undefined;
  if (imported === "vscode") return from === "editor" ? undefined : "only editor/ may use the VS Code API";
  if (from === undefined) {
    return target?.startsWith("extension/") && isRuntime
      ? "a panel may import only types from the extension"
      : undefined;
  }
  if (getLayerIndex(from) < 0) return `${from}/ is not listed in LAYERS`;
  if (target === undefined) {
    const isPure = getLayerIndex(from) < getLayerIndex("project");
    return isPure && isRuntime && !PURE_PACKAGES.includes(imported) ? `${from}/ does no I/O` : undefined;
  }
  const to = getLayerName(target);
  if (to === undefined) return target === "package.json" ? undefined : `it is outside ${SOURCE}`;
  const crossesFrontEnds = from !== to && getLayerIndex(to) === LAYERS.length - 1;
  return getLayerIndex(to) > getLayerIndex(from) || crossesFrontEnds ? `${from}/ may not depend on ${to}/` : undefined;
}

function getLayerName(path: string): string | undefined {
  return path.startsWith(`${SOURCE}/`) ? path.split("/")[2] : undefined;
}

function getLayerIndex(layerName: string): number {
  return LAYERS.findIndex((layer) => layer.includes(layerName));
}
