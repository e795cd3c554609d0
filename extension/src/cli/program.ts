// Defines the commands and their options. docs/command-line.md is generated from these definitions.

import { Command } from "commander";
import { version } from "../../../package.json";
import { registerCheck } from "./commands/check";
import { registerDoctor } from "./commands/doctor";
import { registerGenerate } from "./commands/generate";
import { registerInstallConnector } from "./commands/install-connector";
import { registerQuery } from "./commands/query";
import { registerRehearse } from "./commands/rehearse";
import { registerRun } from "./commands/run";
import { registerSchema } from "./commands/schema";

const COMMANDS: readonly ((program: Command) => void)[] = [
  registerCheck,
  registerRehearse,
  registerDoctor,
  registerQuery,
  registerSchema,
  registerGenerate,
  registerRun,
  registerInstallConnector,
];

export function createProgram(): Command {
  const program = new Command("arduino-mysql")
    .description("Check, test and run Arduino sketches that talk to MySQL.")
    .version(version)
    .showHelpAfterError("Add --help to see the usage.")
    .exitOverride();
  for (const register of COMMANDS) register(program);
  return program;
}
