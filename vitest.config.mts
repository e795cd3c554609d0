import { defineConfig } from "vitest/config";

const MINUTE = 60_000;

// A suite's name is what it needs installed; the file's suffix puts a test into it.
const slowSuites = {
  server: "test/**/*.server.test.ts",
  firmware: "test/**/*.firmware.test.ts",
  package: "test/**/*.package.test.ts",
  workbench: "test/**/*.workbench.test.ts",
};

const wineOnly = "test/**/*.wine.test.ts";
const slow = {
  testTimeout: 5 * MINUTE,
  hookTimeout: 10 * MINUTE,
  expect: { poll: { timeout: MINUTE, interval: 100 } },
};

export default defineConfig({
  test: {
    maxWorkers: 2,
    globalSetup: "test/testbed/build-first.ts",
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: [...Object.values(slowSuites), wineOnly],
          testTimeout: MINUTE,
          // Shared modules spare each file the compiling of the C++ parser.
          isolate: false,
        },
      },
      ...Object.entries(slowSuites).map(([name, files]) => ({ test: { name, include: [files], ...slow } })),
      {
        test: {
          name: "wine",
          // The command line's tests run a second time here, but for those that need this system's compiler.
          include: [wineOnly, "test/cli/**/*.test.ts", "test/install/install-connector.test.ts"],
          exclude: [slowSuites.firmware],
          globalSetup: "test/testbed/wine/set-up-prefix.ts",
          setupFiles: "test/testbed/wine/use-wine.ts",
          ...slow,
        },
      },
    ],
  },
});
