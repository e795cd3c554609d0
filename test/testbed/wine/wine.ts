import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { CliResult } from "../cli";
import { WINDOWS_NODE } from "./install";

const USER = "Zoé Müller";
/** Node takes several times as long to start under Wine, whose loader fails now and then. */
const LOADER_MS = 60;

export interface RunOptions {
  readonly cwd?: string;
  /** Added to this process's. A value that is an absolute path is given in its Windows form. */
  readonly env?: NodeJS.ProcessEnv;
}

export interface WineProcess {
  readonly child: ChildProcess;
  /** What it has printed so far. */
  output(): Omit<CliResult, "status">;
}

/** A Wine prefix in `root`, for a user with a space and accents in her name. Its paths are this system's. */
export class Wine {
  readonly drive: string;
  readonly home: string;
  /** Where `npm install --global` would put the product. */
  readonly product: string;
  readonly sketches: string;

  constructor(readonly root: string) {
    this.drive = join(root, "prefix", "drive_c");
    this.home = join(this.drive, "users", USER);
    this.product = join(this.home, "AppData", "Roaming", "npm", "node_modules", "arduino-mysql");
    this.sketches = join(this.home, "Mes croquis é");
  }

  /** For Wine's own programs. */
  get env(): NodeJS.ProcessEnv {
    return {
      WINEPREFIX: join(this.root, "prefix"),
      // No .NET, no browser engine, and no entries in the desktop's menus.
      WINEDLLOVERRIDES: "mscoree,mshtml,winemenubuilder.exe=",
      WINEDEBUG: "-all",
      USER,
      // Wine would link the user's Documents to the real ones, and open windows.
      HOME: join(this.root, "no-home"),
      DISPLAY: undefined,
      WAYLAND_DISPLAY: undefined,
      // Its server is found through this directory, and file names are decoded by the locale.
      TMPDIR: this.root,
      LC_ALL: "C.UTF-8",
    };
  }

  /** An absolute path in its Windows form. Any other text stays as it is. */
  toWindows(text: string): string {
    if (!text.startsWith("/")) return text;
    return (text.startsWith(this.drive) ? `C:${text.slice(this.drive.length)}` : `Z:${text}`).replaceAll("/", "\\");
  }

  /** Puts every absolute Windows path in `text` into this system's form. */
  fromWindows(text: string): string {
    return text.replace(
      /\b([CZ]):((?:\\(?:(?![CZ]:\\)[^\\\n])*)+)/g,
      (_, drive: string, path: string) => (drive === "C" ? this.drive : "") + path.replaceAll("\\", "/"),
    );
  }

  startNode(args: readonly string[], { cwd = this.home, env }: RunOptions = {}): WineProcess {
    // Under Wine, Node cannot write to a pipe of this system.
    const directory = mkdtempSync(join(this.root, "output-"));
    const [stdout, stderr] = [join(directory, "stdout"), join(directory, "stderr")];
    const files = [openSync(stdout, "w"), openSync(stderr, "w")];
    const inherited = Object.entries(process.env).filter(([name]) => !/^(XDG|ARDUINO)_/.test(name));
    const given = Object.entries(env ?? {}).map(([name, value]) => [name, value && this.toWindows(value)]);
    const child = spawn("wine", [WINDOWS_NODE, ...args.map((arg) => this.toWindows(arg))], {
      cwd,
      env: { ...Object.fromEntries([...inherited, ...given]), ...this.env },
      stdio: ["ignore", ...files],
    });
    files.forEach(closeSync);
    return { child, output: () => ({ stdout: readFileSync(stdout, "utf8"), stderr: readFileSync(stderr, "utf8") }) };
  }

  /** Runs the command line, and returns its output unchanged. */
  async runCli(args: readonly string[], options: RunOptions = {}, tries = 3): Promise<CliResult> {
    const started = performance.now();
    const { child, output } = this.startNode([join(this.product, "dist", "cli.js"), ...args], options);
    const [status, signal] = await once(child, "exit");
    const result = { status: status ?? signal, ...output() };
    if (status === 0 || tries === 1 || performance.now() - started > LOADER_MS) return result;
    console.warn(`Wine ended before Node could start, and is started again: ${JSON.stringify(result)}`);
    return this.runCli(args, options, tries - 1);
  }
}

/** The Wine that this test file runs its commands in, if it is in the project of that name. */
export function getCurrentWine(): Wine | undefined {
  return process.env.WINE_TEST_ROOT ? new Wine(process.env.WINE_TEST_ROOT) : undefined;
}
