import { expect, it } from "vitest";
import { runCli } from "../testbed/cli";
import { createTempDirectory } from "../testbed/files";

it.each([
  ["doctor", /--user <name> replaces the sketch's user/],
  ["generate", /--board <name> [^(]*\(default: uno\).*--library <id> [^(]*\(default: bundled\)/],
  ["run", /--user <name> has no effect/],
  ["rehearse", /--server <host:port> not supported.*--user <name> has no effect/],
])("says in the help of %s what the shared options do there", async (command, expected) => {
  const { stdout } = await runCli([command, "--help"], { cwd: createTempDirectory() });
  expect(stdout.replace(/\s+/g, " ")).toMatch(expected);
});
