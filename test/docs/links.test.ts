// Checks the relative links of the manual, and the pages that the extension opens.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect, test } from "vitest";

const ROOT = resolve(__dirname, "..", "..");

function listFiles(directory: string, suffix: string, recursive = true): string[] {
  return readdirSync(join(ROOT, directory), { recursive, encoding: "utf8" })
    .filter((name) => name.endsWith(suffix))
    .map((name) => join(ROOT, directory, name));
}

function readWithoutCodeBlocks(path: string): string {
  return readFileSync(path, "utf8").replace(/^ *```.*?^ *```/gms, "");
}

/** The anchors that GitHub and VS Code derive from a page's headings. */
function listAnchors(path: string): string[] {
  return Array.from(readWithoutCodeBlocks(path).matchAll(/^#+ (.+)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

function isValidTarget(path: string, anchor?: string): boolean {
  return existsSync(path) && (!anchor || listAnchors(path).includes(anchor));
}

test("every relative link and anchor resolves", () => {
  const pages = [...listFiles(".", ".md", false), ...listFiles("docs", ".md"), ...listFiles("extension/media", ".md")];
  const links = pages.flatMap((page) =>
    Array.from(readWithoutCodeBlocks(page).matchAll(/\]\((?![a-z]+:)([^)#]*)(?:#([^)]+))?\)/g), ([, file, anchor]) => ({
      page,
      path: file ? join(dirname(page), file) : page,
      anchor,
    })),
  );
  expect(links.length).toBeGreaterThan(50);
  expect(links.filter(({ path, anchor }) => !isValidTarget(path, anchor))).toEqual([]);
});

test("every page and anchor that the extension opens exists", () => {
  const source = listFiles("extension/src", ".ts")
    .map((path) => readFileSync(path, "utf8"))
    .join("\n");
  const targets = Array.from(source.matchAll(/"([\w-]+\.md)"(?:, "([\w-]+)")?/g), ([, page, anchor]) => ({
    page,
    anchor,
  }));
  expect(targets.length).toBeGreaterThan(3);
  expect(targets.filter(({ page, anchor }) => !isValidTarget(join(ROOT, "docs", page), anchor))).toEqual([]);
});
