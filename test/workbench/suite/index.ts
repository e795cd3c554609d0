import Mocha from "mocha";

export async function run(): Promise<void> {
  const mocha = new Mocha({ ui: "bdd", timeout: 60_000, color: false, failZero: true, bail: true });
  // Sets up `describe` and `it`, which Mocha otherwise does for each file that it loads itself.
  mocha.suite.emit("pre-require", globalThis, "", mocha);
  await import("./diagnostics");
  await import("./boards");
  const failures = await new Promise<number>((resolve) => mocha.run(resolve));
  if (failures > 0) throw new Error(`${failures} failed.`);
}
