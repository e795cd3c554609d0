// The entry point of the `arduino-mysql` executable.

import { CommanderError } from "commander";
import { InputError } from "../base/input-error";
import { EXIT_BAD_INPUT, escapeControlCharacters } from "./output";
import { createProgram } from "./program";

async function main(): Promise<void> {
  try {
    await createProgram().parseAsync();
  } catch (error) {
    process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
    // Commander has printed its own errors.
    if (!(error instanceof CommanderError))
      console.error(error instanceof InputError ? `error: ${escapeControlCharacters(error.message)}` : error);
  }
}

// A consumer such as `head` may close the pipe early.
process.stdout.on("error", () => process.exit());
void main();
