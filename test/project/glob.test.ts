import { relative } from "node:path";
import { expect, it } from "vitest";
import { findGlobMatches } from "../../extension/src/project/platformio/glob";
import { createTempDirectory } from "../testbed/files";

const PATHS = ["a.ini", "b.ini", "a (1).ini", "a 1.ini", "{a,b}.ini", "!a.ini", "c++.ini", "site/deep/d.ini"];

it.each([
  ["?.ini", ["a.ini", "b.ini"]],
  ["[a-b].ini", ["a.ini", "b.ini"]],
  ["[!a].ini", ["b.ini"]],
  ["* (1).ini", ["a (1).ini"]],
  ["{a,b}.*", ["{a,b}.ini"]],
  ["!a.*", ["!a.ini"]],
  ["c++.*", ["c++.ini"]],
  ["**/d.*", ["site/deep/d.ini"]],
  ["absent/*.ini", []],
])("matches %s as Python's glob does", async (pattern, expectedPaths) => {
  const directory = createTempDirectory(Object.fromEntries(PATHS.map((path) => [path, ""])));
  const matches = await findGlobMatches(directory, pattern);
  expect(matches.map((path) => relative(directory, path))).toEqual(expectedPaths);
});
