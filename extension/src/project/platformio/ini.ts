export type Sections = Map<string, Map<string, string>>;

/**
 * Adds a file to `sections`, as Python's configparser does for PlatformIO: a value continues on lines that are indented
 * further than its key. The `ini` package lacks that. Errors give only the line number, as the text may be secret.
 */
export function readIni(text: string, sections: Sections): void {
  let section: Map<string, string> | undefined;
  let currentOption: { readonly key: string; readonly indent: number } | undefined;
  for (const [index, raw] of text.split(/\r\n|\r|\n/).entries()) {
    const line = raw.replace(/(^|\s)[;#].*/s, "").trim();
    if (line === "") continue;
    const indent = raw.search(/\S/);
    if (section && currentOption && indent > currentOption.indent) {
      section.set(currentOption.key, `${section.get(currentOption.key)}\n${line}`);
      continue;
    }
    const name = /^\[(.+)\]/.exec(line)?.[1];
    const [, key, value = ""] = /^([^=:]+)[=:](.*)$/s.exec(line) ?? [];
    if (name !== undefined) {
      section = sections.get(name) ?? new Map();
      sections.set(name, section);
      currentOption = undefined;
    } else if (!section) {
      throw new Error(`line ${index + 1} comes before the first [section]`);
    } else if (key === undefined) {
      throw new Error(`line ${index + 1} has no =, and is not indented to continue the line above`);
    } else {
      currentOption = { key: key.trim().toLowerCase(), indent };
      section.set(currentOption.key, value.trim());
    }
  }
}

/** One item on each line, or on a single line between `, `. */
export function splitListValue(value = ""): string[] {
  return value
    .split(value.includes("\n") ? "\n" : ", ")
    .map((item) => item.trim())
    .filter((item) => item !== "");
}
