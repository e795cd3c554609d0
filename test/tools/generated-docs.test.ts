import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { getPackagePath } from "../../extension/src/project/package-root";
import { GENERATED_PAGES } from "../../extension/tools/docs/pages";

it.each(Object.entries(GENERATED_PAGES))("%s is up to date", (path, generatePage) => {
  expect(readFileSync(getPackagePath(path), "utf8"), "Run `npm run docs`").toBe(generatePage());
});
