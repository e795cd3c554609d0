import { renderRuleReference } from "../../src/rules/rule-reference";
import { generateCommandLinePage } from "./command-line-page";
import { generateSettingsPage } from "./settings-page";

/** The generator of each reference page, by its path. `npm run docs` writes them, and a test fails when one is stale. */
export const GENERATED_PAGES: Readonly<Record<string, () => string>> = {
  "docs/command-line.md": generateCommandLinePage,
  "docs/rules.md": renderRuleReference,
  "docs/settings.md": generateSettingsPage,
};
