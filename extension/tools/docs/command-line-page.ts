// Generates docs/command-line.md: the template's prose, with the usage and options that commander defines.

import { readFileSync } from "node:fs";
import { Command, type Option } from "commander";
import { version } from "../../../package.json";
import { addSharedOptions } from "../../src/cli/options";
import { createProgram } from "../../src/cli/program";
import { getPackagePath } from "../../src/project/package-root";

export function generateCommandLinePage(): string {
  const sharedOptions = addSharedOptions(new Command()).options;
  let page = readFileSync(getPackagePath("extension/tools/docs/command-line-template.md"), "utf8")
    .replace("{{version}}", version)
    .replace("{{shared-options}}", () => formatOptionTable(sharedOptions));
  /** The command under which each option was first described. */
  const describedIn = new Map(sharedOptions.map((option) => [formatOptionRow(option), "shared"]));
  for (const command of createProgram().commands) {
    const placeholder = `{{command ${command.name()}}}`;
    if (!page.includes(placeholder)) throw new Error(`command-line-template.md lacks ${placeholder}.`);
    page = page.replace(placeholder, () => formatCommand(command, describedIn));
  }
  return page;
}

/** Refers to the earlier description of an option that is in `describedIn`, and adds the other options to it. */
function formatCommand(command: Command, describedIn: Map<string, string>): string {
  const getSection = (option: Option): string | undefined => describedIn.get(formatOptionRow(option));
  const newOptions = command.options.filter((option) => getSection(option) === undefined);
  const references = [...new Set(command.options.map(getSection))].flatMap((section) => {
    if (section === undefined || (section === "shared" && command.registeredArguments.length > 0)) return [];
    const flags = command.options.filter((option) => getSection(option) === section).map(({ long }) => `\`${long}\``);
    return `${flags.join(", ")}${section === "shared" ? "" : `, as for [\`${section}\`](#${section})`}`;
  });
  for (const option of newOptions) describedIn.set(formatOptionRow(option), command.name());
  const usage = [
    command.name(),
    ...command.registeredArguments.map((argument) => `<${argument.argChoices?.join("|") ?? argument.name()}>`),
  ];
  return [
    `\`${usage.join(" ")}\`: ${command.description()}.`,
    formatOptionTable(newOptions),
    references.length > 0 ? `Also ${references.join("; ")}.` : "",
  ]
    .filter((paragraph) => paragraph !== "")
    .join("\n\n");
}

function formatOptionTable(options: readonly Option[]): string {
  return ["| Option | Meaning |", "| --- | --- |", ...options.map(formatOptionRow)].join("\n");
}

function formatOptionRow({ flags, description, mandatory, argChoices, defaultValue }: Option): string {
  const parts = [
    defaultValue === undefined ? description : `${description} (default: ${defaultValue})`,
    ...(argChoices ? [`one of ${argChoices.map((choice) => `\`${choice}\``).join(", ")}`] : []),
    ...(mandatory ? ["required"] : []),
  ];
  return `| \`${flags}\` | ${parts.join("; ").replace(/--[a-z-]+|\bMYSQL_\w+/g, "`$&`")} |`;
}
