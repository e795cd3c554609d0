// Runs before each test file of the project "wine": its commands run under Wine, and its directories are on drive C.
import { beforeEach, inject } from "vitest";
import { getWineSkipReason } from "./install";
import { Wine } from "./wine";

declare module "vitest" {
  interface ProvidedContext {
    wineRoot?: string;
  }
}

/** Shared tests whose files Wine cannot show to a program, by title. */
const SKIP_REASONS: Readonly<Record<string, string>> = {
  "a link is moved, not followed": "Wine hides a link whose target is gone",
};

const root = inject("wineRoot");
if (root) {
  process.env.WINE_TEST_ROOT = root;
  process.env.TMPDIR = new Wine(root).sketches;
}

beforeEach(({ task, skip }) => {
  const reason = root ? SKIP_REASONS[task.name] : getWineSkipReason();
  if (reason) skip(reason);
});
