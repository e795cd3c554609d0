import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { FrameLocator, Locator, Page } from "playwright-core";
import { getPackagePath } from "../../extension/src/project/package-root";
import { readLog } from "./code-server";
import { IS_THOROUGH } from "./sample-cases";

const THEMES = {
  dark: { name: "Default Dark Modern", className: "vs-dark" },
  light: { name: "Default Light Modern", className: "vs" },
  "high-contrast": { name: "Default High Contrast", className: "hc-black" },
};

/** Drives VS Code through its user interface. Every method waits for the elements that it needs. */
export class Workbench {
  readonly directory: string;
  readonly sketchbook: string;
  private readonly profile: string;

  constructor(
    readonly page: Page,
    paths: { directory: string; sketchbook: string; profile: string },
    readonly stop: () => Promise<void>,
  ) {
    ({ directory: this.directory, sketchbook: this.sketchbook, profile: this.profile } = paths);
  }

  get statusBar(): Locator {
    return this.page.locator('.statusbar-item[id$="arduinoMysql.status"]');
  }

  /** The page inside the panel that is showing. */
  get panel(): FrameLocator {
    return this.page.locator("iframe.webview.ready:visible").last().contentFrame().frameLocator("#active-frame");
  }

  private get quickInput(): Locator {
    return this.page.locator(".quick-input-widget .quick-input-box input");
  }

  /** Opens a file of the workspace, with the cursor at a line. */
  async open(path: string, line = 1, column = 1): Promise<void> {
    await this.choose(`${join(this.directory, path)}:${line}:${column}`, basename(path));
    await this.page.locator(`.monaco-editor.focused[data-uri$="/${encodeURIComponent(basename(path))}"]`).waitFor();
  }

  /** Runs a command by its title in the palette: "Arduino MySQL: Test Connection". */
  async runCommand(title: string): Promise<void> {
    await this.choose(`>${title}`, title);
  }

  /** Picks the entry of an open quick pick that contains `label`. */
  async pick(label: string): Promise<void> {
    await this.quickInput.fill(label);
    await this.row(label).click();
  }

  /** Waits for the quick pick whose placeholder contains `prompt`. */
  async waitForQuickPick(prompt: string): Promise<void> {
    await this.page.locator(`.quick-input-widget input[placeholder*="${prompt}"]:visible`).waitFor();
  }

  async pickFor(prompt: string, label: string): Promise<void> {
    await this.waitForQuickPick(prompt);
    await this.pick(label);
  }

  /** Answers an input box whose title or prompt contains `prompt`. */
  async fillInputBox(prompt: string | RegExp, text: string): Promise<void> {
    await this.page.locator(".quick-input-widget").filter({ hasText: prompt }).waitFor();
    await this.quickInput.fill(text);
    await this.quickInput.press("Enter");
  }

  /** Opens the quick fixes at the cursor. It asks again for the reason that `fixAll` gives. */
  async showQuickFixes(offering: string): Promise<void> {
    const menu = this.page.locator(".action-widget", { hasText: offering });
    await this.retry(async () => {
      await this.page.keyboard.press("Control+.");
      await menu.waitFor({ timeout: 5000 });
    });
  }

  /**
   * Runs Fix All until `faultyCode` is gone. VS Code drops a request for code actions that is still unanswered
   * 750 ms after the cursor or the markers changed, which happens on a busy computer.
   */
  async fixAll(faultyCode: string): Promise<void> {
    const line = this.page.locator(".view-line", { hasText: faultyCode });
    await line.waitFor();
    await this.retry(async () => {
      await this.runCommand("Fix All");
      await line.waitFor({ state: "detached", timeout: 5000 });
    });
  }

  /** Presses a button of a modal dialog, and returns the dialog's text. */
  async confirm(button: string): Promise<string> {
    const dialog = this.page.locator(".monaco-dialog-box");
    const text = await dialog.innerText();
    await dialog.getByRole("button", { name: button, exact: true }).click();
    return text;
  }

  /** The page keeps lenses in no order, so name some code of the line below to tell equal titles apart. */
  getCodeLens(title: string | RegExp, aboveCode?: string): Locator {
    const above = aboveCode === undefined ? "" : `:above(.view-line:has-text(${JSON.stringify(aboveCode)}), 10)`;
    return this.page.locator(`.codelens-decoration a:visible${above}`).filter({ hasText: title });
  }

  getNotification(text: string | RegExp): Locator {
    return this.page.locator(".notification-list-item").filter({ hasText: text });
  }

  /** Saves every file, then reads one. Poll it: the save takes a moment. */
  async saveAndRead(path: string): Promise<string> {
    await this.runCommand("File: Save All");
    return readFileSync(join(this.directory, path), "utf8");
  }

  /** What the extension has written to its log channel. */
  readExtensionLog(): string {
    return readLog(this.profile, "Arduino MySQL");
  }

  /** Overrides user settings, in the remote settings, which code-server watches. They take effect a moment later. */
  changeSettings(settings: object): void {
    const path = join(this.profile, "Machine", "settings.json");
    writeFileSync(path, JSON.stringify({ ...JSON.parse(readFileSync(path, "utf8")), ...settings }));
  }

  async setTheme(theme: keyof typeof THEMES): Promise<void> {
    this.changeSettings({ "workbench.colorTheme": THEMES[theme].name });
    await this.page.locator(`.monaco-workbench.${THEMES[theme].className}`).waitFor();
  }

  /** Writes test-results/NAME.png. */
  async screenshot(name: string): Promise<void> {
    await this.page.screenshot({ path: getPackagePath("test-results", `${name}.png`), animations: "disabled" });
  }

  /** NAME-dark, NAME-narrow and, in a thorough run, NAME-light and NAME-high-contrast. The panel must fit its width. */
  async screenshotThemes(name: string): Promise<void> {
    const take = async (suffix: string): Promise<void> => {
      // A webview repaints a moment after the workbench.
      await this.page.waitForTimeout(400);
      await this.screenshot(`${name}-${suffix}`);
    };
    for (const theme of IS_THOROUGH ? (["light", "high-contrast", "dark"] as const) : (["dark"] as const)) {
      await this.setTheme(theme);
      await take(theme);
    }
    await this.page.setViewportSize({ width: 800, height: 800 });
    await take("narrow");
    const overflow = await this.panel.locator("html").evaluate((page) => page.scrollWidth - page.clientWidth);
    if (overflow > 0) throw new Error(`The narrow panel is ${overflow} pixels too wide in ${name}.`);
    await this.page.setViewportSize({ width: 1280, height: 800 });
  }

  private row(label: string): Locator {
    return this.page.locator(".quick-input-widget .monaco-list-row .label-name").filter({ hasText: label }).first();
  }

  /** The palette lists a command only once its `when` holds, and does not refresh while open, so this tries again. */
  private choose(typed: string, label: string): Promise<void> {
    return this.retry(async () => {
      await this.page.keyboard.press("F1");
      await this.quickInput.fill(typed, { timeout: 3000 });
      await this.row(label).click({ timeout: 3000, trial: true });
      await this.row(label).click();
    });
  }

  private async retry(attempt: () => Promise<void>): Promise<void> {
    const deadline = Date.now() + 90_000;
    for (;;) {
      try {
        return await attempt();
      } catch (error) {
        if (Date.now() > deadline) throw error;
        await this.page.keyboard.press("Escape");
      }
    }
  }
}
