// The options with which `run` and `rehearse` set the virtual board's inputs.

import type { Command } from "commander";
import { InputError } from "../base/input-error";
import { type VirtualModel, validatePinValue } from "../simulator/board-models";
import { parseSensorValue } from "../simulator/stubs/sensors";
import type { Controls } from "../simulator/types";
import { collectValues } from "./options";

export interface InputOptions {
  readonly pin?: readonly string[];
  readonly sensor?: readonly string[];
  readonly input?: readonly string[];
}

export function addInputOptions(command: Command): Command {
  return command
    .option("--pin <name=value>", "an input pin, such as A0=512 or 2=1; repeatable", collectValues)
    .option("--sensor <name=value>", "a sensor reading, such as dht.temperature=30 or =fail; repeatable", collectValues)
    .option("--input <line>", "a line of serial input; repeatable", collectValues);
}

export function parsePinOptions(virtualModel: VirtualModel, assignments: readonly string[]): Controls["pins"] {
  const entries = assignments.map((assignment) => {
    const [, name, value] = /^\s*([AD]?\d+)\s*=\s*(\d+)\s*$/.exec(assignment.toUpperCase()) ?? [];
    if (name === undefined) throw new InputError(`Write --pin as A0=512 or 2=1, not as ${assignment}.`);
    return [validatePinValue(virtualModel, name, Number(value)), Number(value)];
  });
  return Object.fromEntries(entries);
}

export function parseSensorOptions(assignments: readonly string[]): Controls["sensors"] {
  const entries = assignments.map((assignment) => {
    const [, name, value = ""] = /^\s*([^=\s]+)\s*=(.*)$/.exec(assignment.toLowerCase()) ?? [];
    if (name === undefined)
      throw new InputError(`Write --sensor as dht.temperature=30 or dht.temperature=fail, not as ${assignment}.`);
    return [name, parseSensorValue(name, value)];
  });
  return Object.fromEntries(entries);
}
