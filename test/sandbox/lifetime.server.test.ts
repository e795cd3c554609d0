import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { afterEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { getPackagePath } from "../../extension/src/project/package-root";
import { chooseBackend } from "../../extension/src/sandbox/backend";
import { startSandbox } from "../../extension/src/sandbox/start";
import { NODE_BUILD_OPTIONS } from "../../extension/tools/bundle";
import { createTempDirectory } from "../testbed/files";
import { BACKENDS, createSandboxPlan, getBackend } from "../testbed/sandbox";

afterEach(() => void vi.unstubAllEnvs());

/** Gives new processes their own TMPDIR, which also identifies them. Returns a function that lists what is left. */
function watchLeftovers() {
  const directory = createTempDirectory();
  vi.stubEnv("TMPDIR", directory);
  const readEnvironment = (pid: string) => {
    try {
      return readFileSync(`/proc/${pid}/environ`, "latin1");
    } catch {
      return "";
    }
  };
  const pids = () => readdirSync("/proc").filter((pid) => readEnvironment(pid).includes(`TMPDIR=${directory}\0`));
  return () => ({ files: readdirSync(directory), processes: pids().map(Number) });
}
const NOTHING = { files: [], processes: [] };

describe.runIf(process.platform === "linux")("no process or file is left", () => {
  describe.each(BACKENDS)("of the %s server", (kind) => {
    it.each(["is killed", "ends the thread"])("when the parent %s during a statement", async (how) => {
      const product = createTempDirectory({ "package.json": "{}" });
      symlinkSync(getPackagePath("dist"), join(product, "dist"));
      const outfile = join(product, "hold.js");
      await build({ ...NODE_BUILD_OPTIONS, entryPoints: [join(__dirname, "fixtures", "hold-sandbox.ts")], outfile });
      const setup = JSON.stringify({ plan: await createSandboxPlan([]), backend: await getBackend(kind) });
      const leftovers = watchLeftovers();
      const parent = spawn(process.execPath, [outfile, setup], { detached: true, stdio: ["pipe", "pipe", "inherit"] });
      onTestFinished(() => void parent.kill("SIGKILL"));
      await once(parent.stdout, "data");
      expect(leftovers().processes).toHaveLength(kind === "installed" ? 3 : 2);
      // Kills the whole process group, as a terminal or a CI runner would.
      if (how === "is killed") process.kill(-parent.pid, "SIGKILL");
      else parent.stdin.write("\n");
      await expect.poll(leftovers).toEqual({ files: [], processes: how === "is killed" ? [] : [parent.pid] });
    });

    it("when the start is cancelled", async () => {
      const [plan, backend] = [await createSandboxPlan([]), await getBackend(kind)];
      const leftovers = watchLeftovers();
      for (const ms of [0, 60, 130, 200]) {
        const signal = AbortSignal.timeout(ms);
        await startSandbox(plan, backend, signal).then(
          (started) => started.close(),
          (error) => expect(error).toBe(signal.reason),
        );
        expect(leftovers()).toEqual(NOTHING);
      }
    });
  });

  it("when the very first start is cancelled, in the cache either", async () => {
    const [plan, backend, cache] = [await createSandboxPlan([]), await getBackend("installed"), createTempDirectory()];
    vi.stubEnv("XDG_CACHE_HOME", cache);
    const leftovers = watchLeftovers();
    const cancel = new AbortController();
    const starting = startSandbox(plan, backend, cancel.signal);
    await expect.poll(() => readdirSync(cache, { recursive: true }).join(), { interval: 10 }).toContain("ibdata1");
    cancel.abort(new Error("cancelled"));
    await expect(starting).rejects.toThrow("cancelled");
    await expect.poll(leftovers).toEqual(NOTHING);
    expect(readdirSync(join(cache, "arduino-mysql", "sandbox-v1"), { recursive: true })).toEqual(["unfinished"]);
  });

  it("when the hosting process is killed, and the caller gets an error", async () => {
    const [plan, backend] = [await createSandboxPlan([]), await getBackend("installed")];
    const leftovers = watchLeftovers();
    const sandbox = await startSandbox(plan, backend);
    const host = leftovers().processes.find((pid) =>
      readFileSync(`/proc/${pid}/cmdline`, "latin1").includes("sandbox.worker"),
    );
    process.kill(host, "SIGKILL");
    await expect.poll(leftovers).toEqual(NOTHING);
    await expect(sandbox.query("SELECT 1")).rejects.toThrow("The sandbox's server has stopped");
    await sandbox.close();
  });
});

it("says why a server does not start, and what to do", async () => {
  const plan = await createSandboxPlan([]);
  const installed = { ...(await getBackend("installed")), server: process.execPath };
  await expect(startSandbox(plan, installed)).rejects.toThrow(/could not start .*ARDUINO_MYSQL_SANDBOX to embedded/);
  await expect(startSandbox(plan, { kind: "embedded", directory: createTempDirectory() })).rejects.toThrow(
    /delete .* to download it again.*ENOENT/,
  );
  await expect(chooseBackend(() => Promise.reject(), "docker")).rejects.toThrow("Set it to embedded or installed");
});
