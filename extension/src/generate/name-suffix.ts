const NAME_CHARACTERS = /^[\w$\u0080-\uffff]*/;
const QUOTED_NAME_END = /^[\w$\u0080-\uffff]*`/;

/** The end of the name at the cursor. `typed` is its part before the cursor, and `following` the text after the cursor. */
export function findNameSuffix(typed: string, following: string): string {
  return (typed.startsWith("`") ? QUOTED_NAME_END : NAME_CHARACTERS).exec(following)?.[0] ?? "";
}
