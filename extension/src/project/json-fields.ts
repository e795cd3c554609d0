/** Returns the value at the path `keys` in parsed YAML or JSON of any shape, or undefined. */
export function getField(value: unknown, ...keys: string[]): unknown {
  return keys.reduce(
    (outer: unknown, key) => (typeof outer === "object" && outer !== null ? Reflect.get(outer, key) : undefined),
    value,
  );
}

export function getStringField(value: unknown, ...keys: string[]): string | undefined {
  const field = getField(value, ...keys);
  return typeof field === "string" && field.trim() !== "" ? field.trim() : undefined;
}

/** Parses every scalar as a string. Throws on invalid YAML, with the line number in the message. */
export async function parseYaml(text: string): Promise<unknown> {
  const { parse } = await import("yaml");
  // YAML forbids the tabs that editors insert, and the parser does not accept a lone CR.
  const normalized = text.replace(/\r\n?/g, "\n").replace(/^[ \t]+/gm, (indent) => indent.replaceAll("\t", "    "));
  return parse(normalized, { schema: "failsafe", logLevel: "error", uniqueKeys: false });
}

export function getArrayField(value: unknown, ...keys: string[]): unknown[] {
  const list = getField(value, ...keys);
  return Array.isArray(list) ? list : [];
}
