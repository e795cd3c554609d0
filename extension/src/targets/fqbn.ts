/** A fully qualified board name: `vendor:architecture:board`, then any `:menu=choice,menu=choice`. */
export interface Fqbn {
  readonly vendor: string;
  readonly architecture: string;
  readonly board: string;
  readonly choices: ReadonlyMap<string, string>;
}

/** Undefined for any other text. The parts become directory names, so none starts with a dot. */
export function parseFqbn(text: string): Fqbn | undefined {
  const [, vendor, architecture, board, list = ""] =
    /^(\w[\w.-]*):(\w[\w.-]*):([\w.-]+)(?::([\w.,=-]*))?$/.exec(text.trim()) ?? [];
  if (!vendor || !architecture || !board) return undefined;
  const pairs = Array.from(list.matchAll(/([^,=]+)=([^,]*)/g), ([, menu = "", choice = ""]) => [menu, choice] as const);
  return { vendor, architecture, board, choices: new Map(pairs) };
}
