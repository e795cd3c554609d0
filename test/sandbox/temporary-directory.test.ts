import { mkdirSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterEach, expect, it, onTestFinished, vi } from "vitest";
import { createTemporaryDirectory, getShortTmpdir } from "../../extension/src/sandbox/installed/temporary-directory";

afterEach(() => vi.unstubAllEnvs());

function removeAfterTest(directory: string): string {
  onTestFinished(() => rmSync(directory, { recursive: true }));
  return directory;
}

it.each([
  ["as long as macOS's", "x", 56],
  ["just short enough", "x", 43],
  ["long only in bytes", "é", 43],
])("leaves room for the editor's sockets where the temporary directory is %s", (_, letter, length) => {
  const parent = removeAfterTest(mkdtempSync(join(realpathSync("/tmp"), "arduino-")));
  const tmpdir = join(parent, letter.repeat(length - parent.length - 1));
  mkdirSync(tmpdir);
  vi.stubEnv("TMPDIR", tmpdir);
  const root = createTemporaryDirectory("workbench");
  rmSync(root, { recursive: true });
  const sockets = [
    join(root, "profile", "code-server-ipc.sock"),
    join(getShortTmpdir(), `vscode-ipc-${crypto.randomUUID()}.sock`),
  ];
  expect(Math.max(...sockets.map((path) => Buffer.byteLength(path)))).toBeLessThanOrEqual(103);
  expect(dirname(root) === tmpdir).toBe(Buffer.byteLength(tmpdir) === 43);
});
