import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFile, mkdir, symlink, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { getShortTmpdir } from "../src/sandbox/installed/temporary-directory";
import { ensureCached } from "./cache";
import { runCommand } from "./programs";

const VERSION = "4.100.3";
const NPM_FLAGS = ["--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"];

/** Turns off VS Code's network access and its tips. */
export const QUIET_SETTINGS = {
  "telemetry.telemetryLevel": "off",
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "json.schemaDownload.enable": false,
  "npm.fetchOnlinePackageInfo": false,
  "git.enabled": false,
  "chat.commandCenter.enabled": false,
  "remote.autoForwardPorts": false,
  "workbench.enableExperiments": false,
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "workbench.welcomePage.walkthroughs.openOnInstall": false,
};

/** Installs code-server from npm on first use, and returns the path of its entry script. */
export async function installCodeServer(): Promise<string> {
  const root = await ensureCached(`code-server-${VERSION}`, async (cwd) => {
    console.log(`Installing code-server ${VERSION} into ${cwd}. This is done once.`);
    await writeFile(join(cwd, "package.json"), '{ "private": true }\n');
    // The packages' own install scripts download binaries, so the few native modules are built here instead.
    await runCommand(
      "npm",
      ["install", ...NPM_FLAGS, "--save-exact", `code-server@${VERSION}`, "@vscode/ripgrep@1.18.0"],
      {
        cwd,
      },
    );
    await runCommand("npm", ["rebuild", "argon2"], { cwd, env: { npm_config_build_from_source: "true" } });
    const vscode = join(cwd, "node_modules/code-server/lib/vscode");
    await runCommand("npm", ["install", ...NPM_FLAGS, "--omit=dev"], { cwd: vscode });
    await runCommand("npm", ["rebuild", "@vscode/spdlog", "native-watchdog"], { cwd: vscode });
    await runCommand("npm", ["explore", "node-pty", "--", "node-gyp", "rebuild", "--silent"], { cwd: vscode });
    await runCommand("npm", ["install", ...NPM_FLAGS, "--omit=dev"], { cwd: join(vscode, "extensions") });
    await symlink("node_modules", join(vscode, "node_modules.asar"));
    const printPath = 'import("@vscode/ripgrep").then(({ rgPath }) => console.log(rgPath))';
    const ripgrep = (await promisify(execFile)(process.execPath, ["-e", printPath], { cwd })).stdout.trim();
    const bin = join(vscode, "node_modules/@vscode/ripgrep/bin");
    await mkdir(bin, { recursive: true });
    await copyFile(ripgrep, join(bin, "rg"));
  });
  return join(root, "node_modules/code-server/out/node/entry.js");
}

export interface CodeServerOptions {
  /** An empty directory for settings, extensions, logs and a socket. Use `createTemporaryDirectory` for a short path. */
  readonly profile: string;
  readonly vsix?: string;
  readonly settings?: object;
  /** Whether folders start in Restricted Mode. */
  readonly untrusted?: boolean;
  readonly env?: NodeJS.ProcessEnv;
}

export interface CodeServer {
  /** A loopback URL with a trailing slash. */
  readonly url: string;
  stop(): Promise<void>;
}

export async function startCodeServer({
  profile,
  vsix,
  settings,
  untrusted,
  env,
}: CodeServerOptions): Promise<CodeServer> {
  await mkdir(join(profile, "User"), { recursive: true });
  await writeFile(join(profile, "User", "settings.json"), JSON.stringify({ ...QUIET_SETTINGS, ...settings }));
  const commonArgs = [
    await installCodeServer(),
    `--config=${join(profile, "config.yaml")}`,
    `--user-data-dir=${profile}`,
    `--extensions-dir=${join(profile, "extensions")}`,
  ];
  // With VSCODE_IPC_HOOK_CLI, which VS Code's terminal sets, code-server would delegate to that window and exit.
  const environment = {
    ...process.env,
    EXTENSIONS_GALLERY: "{}",
    XDG_DATA_HOME: profile,
    TMPDIR: getShortTmpdir(),
    VSCODE_IPC_HOOK_CLI: undefined,
    PORT: undefined,
    ...env,
  };
  if (vsix)
    await promisify(execFile)(process.execPath, [...commonArgs, "--install-extension", vsix], { env: environment });
  const flags = [
    "--bind-addr=127.0.0.1:0",
    "--auth=none",
    "--disable-telemetry",
    "--disable-update-check",
    "--disable-proxy",
  ];
  if (!untrusted) flags.push("--disable-workspace-trust");
  // A separate process group, so that `kill` also ends the extension hosts.
  const child = spawn(process.execPath, [...commonArgs, ...flags], {
    env: environment,
    detached: true,
    stdio: ["ignore", "pipe", "pipe"],
  });
  const exited = once(child, "exit");
  const kill = (): void => {
    if (child.pid && child.exitCode === null && child.signalCode === null) process.kill(-child.pid, "SIGKILL");
  };
  process.on("exit", kill);
  const url = await new Promise<string>((resolve, reject) => {
    let output = "";
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (chunk) => {
        output = output.slice(-10_000) + chunk;
        const listening = /listening on (http:\S+\/)/.exec(output)?.[1];
        if (listening) resolve(listening);
      });
    }
    exited.then(() => reject(new Error(`code-server did not start:\n${output}`)), reject);
  });
  return {
    url,
    async stop(): Promise<void> {
      process.off("exit", kill);
      kill();
      await exited;
    },
  };
}
