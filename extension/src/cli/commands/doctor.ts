import { isIPv4 } from "node:net";
import { type Command, InvalidArgumentError } from "commander";
import { InputError } from "../../base/input-error";
import { formatAddress } from "../../server/address";
import type { DoctorCheck } from "../../server/doctor/check";
import { isValidFingerprint } from "../../sketch/server-identification";
import { resolveConnectionOptions } from "../connection-options";
import { formatSuggestion } from "../doctor-suggestion";
import { runInterruptible } from "../interrupt";
import { printJson } from "../json/common";
import { toDoctorJson } from "../json/doctor";
import { loadSketch } from "../load-sketch";
import { addSketchCommand, parsePositiveInteger, type SharedOptions } from "../options";
import { EXIT_FAILED, escapeControlCharacters, getFileLocation } from "../output";

interface DoctorOptions extends SharedOptions {
  readonly boardIp?: string;
  readonly adminUser?: string;
  readonly trustKey?: string;
  readonly line?: number;
}

export function registerDoctor(program: Command): void {
  addSketchCommand(program, "doctor", "test whether the board can log in and run its queries")
    .option("--board-ip <address>", "the board's IP address (default: from the sketch)", parseIpv4)
    .option("--admin-user <name>", "a user who can read the accounts; MYSQL_ADMIN_PWD is its password")
    .option("--trust-key <fingerprint>", "accept this RSA key instead of the stored one", parseFingerprint)
    .option("--line <number>", "the line of the connect call to test (default: the first)", parsePositiveInteger)
    .action((path: string, options: DoctorOptions) => runInterruptible((signal) => runDoctor(path, options, signal)));
}

async function runDoctor(path: string, options: DoctorOptions, signal: AbortSignal): Promise<void> {
  const sketch = await loadSketch(path, options);
  const { model, schema } = sketch.analysis;
  const connect = model.connects.find(({ span }) =>
    [undefined, getFileLocation(sketch, span).line].includes(options.line),
  );
  if (!connect && options.line) throw new InputError(`No connect call starts on line ${options.line}.`);
  const connectionOptions = resolveConnectionOptions(connect, options);
  if (options.trustKey) await connectionOptions.keys.set(formatAddress(connectionOptions.address), options.trustKey);
  const { adminUser, boardIp } = options;
  const admin = adminUser === undefined ? undefined : { user: adminUser, password: process.env.MYSQL_ADMIN_PWD ?? "" };
  const { diagnose } = await import("../../server/doctor/doctor");
  const diagnosis = await diagnose({ model, schema, connect, connectionOptions, boardIp, admin, signal });
  if (options.json) printJson(toDoctorJson(diagnosis));
  else console.log(escapeControlCharacters(diagnosis.checks.map(formatCheck).join("\n")));
  if (!diagnosis.ok) process.exitCode = EXIT_FAILED;
}

function formatCheck({ id, status, message, suggestions }: DoctorCheck): string {
  return [
    `${status}  ${id}: ${message}`,
    ...suggestions.map((suggestion) => formatSuggestion(suggestion).replace(/^/gm, "      ")),
  ].join("\n");
}

function parseIpv4(text: string): string {
  if (!isIPv4(text.trim())) throw new InvalidArgumentError("Give an IPv4 address, such as 192.168.1.177.");
  return text.trim();
}

function parseFingerprint(text: string): string {
  if (!isValidFingerprint(text.trim()))
    throw new InvalidArgumentError("Give the 64 hexadecimal digits that doctor printed.");
  return text.trim().toLowerCase();
}
