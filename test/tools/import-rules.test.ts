import { expect, it } from "vitest";
import { findImportViolations } from "../../extension/tools/import-rules";
import { createTempDirectory } from "../testbed/files";

const formatImport = (path) => `import { x } from "${path}";\nconsole.log(x);`;
const formatTypeImport = (path) => `import type {\n  X,\n} from "${path}";\nexport type Y = X;`;

function findViolations(file, text, otherFiles = {}) {
  const empty = { "extension/src/targets/a.ts": "", "extension/tools/a.ts": "", "webview-ui/a.ts": "" };
  return findImportViolations(createTempDirectory({ ...empty, ...otherFiles, [file]: text }));
}

it.each([
  ["extension/src/rules/r.ts", formatImport("../sketch/model")],
  ["extension/src/editor/server/r.ts", formatImport("vscode")],
  ["extension/src/project/r.ts", formatImport("node:fs")],
  ["webview-ui/memory/main.tsx", formatTypeImport("../../extension/src/memory/budget")],
  ["extension/tools/start.ts", formatImport("../src/project/package-root")],
  ["extension/tools/test.ts", formatImport("../../test/testbed/sid")],
])("allows %s its import", (file, text) => {
  expect(findViolations(file, text)).toEqual([]);
});

it.each([
  ["extension/src/sketch/r.ts", formatImport("../rules/finding"), "sketch/ may not depend on rules/"],
  ["extension/src/sketch/r.ts", formatTypeImport("../rules/finding"), "sketch/ may not depend on rules/"],
  [
    "extension/src/targets/devices/r.ts",
    formatImport("../../sketch/flow/values"),
    "targets/ may not depend on sketch/",
  ],
  [
    "extension/src/targets/devices/r.ts",
    formatTypeImport("../../sketch/flow/machine"),
    "targets/ may not depend on sketch/",
  ],
  ["extension/src/project/r.ts", 'void import("../server/x");', "project/ may not depend on server/"],
  ["extension/src/cli/r.ts", formatImport("../editor/x"), "cli/ may not depend on editor/"],
  ["extension/src/server/r.ts", formatImport("vscode"), "only editor/"],
  ["extension/src/base/r.ts", formatImport("../targets/a"), "base/ may not depend on targets/"],
  ["extension/src/language-service/r.ts", formatImport("vscode"), "only editor/"],
  ["extension/src/rules/r.ts", formatImport("node:fs"), "does no I/O"],
  ["extension/src/utils/r.ts", formatImport("./x"), "not listed in LAYERS"],
  ["webview-ui/memory/main.tsx", formatImport("../../extension/src/memory/budget"), "only types"],
  ["extension/tools/start.ts", formatImport("../../test/testbed/mariadb"), "may depend on the tests"],
  ["extension/tools/demo/r.ts", formatTypeImport("../../../test/testbed/files"), "may depend on the tests"],
  ["extension/tools/start.ts", formatImport("./test"), "may depend on the tests"],
])("refuses %s its import (%#)", (file, text, expectedViolation) => {
  expect(findViolations(file, text)).toEqual([expect.stringContaining(expectedViolation)]);
});

it("refuses a run-time cycle, but not one that a type import closes", () => {
  const others = {
    "extension/src/rules/b.ts": formatImport("./c"),
    "extension/src/rules/c.ts": formatImport("./a"),
    "extension/src/rules/outside.ts": formatImport("./a"),
  };
  expect(findViolations("extension/src/rules/a.ts", formatImport("./b"), others)).toEqual([
    "Run-time import cycle among: extension/src/rules/a, extension/src/rules/b, extension/src/rules/c",
  ]);
  expect(findViolations("extension/src/rules/a.ts", formatTypeImport("./b"), others)).toEqual([]);
});

it("allows the SQL parser's cycle, until another module joins it", () => {
  const queries = "extension/src/sql/grammar/queries.ts";
  const others = {
    "extension/src/sql/grammar/expressions.ts": formatImport("./queries"),
    "extension/src/sql/grammar/other.ts": formatImport("./queries"),
  };
  expect(findViolations(queries, formatImport("./expressions"), others)).toEqual([]);
  expect(findViolations(queries, formatImport("./other"), others)).toEqual([expect.stringContaining("import cycle")]);
});
