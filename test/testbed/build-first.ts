// Tests run dist/cli.js and the workers in dist/, so every run starts with a fresh build.
export { buildAll as setup } from "../../extension/tools/bundle";
