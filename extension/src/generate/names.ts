// Derives C++ identifiers from SQL names.

const KEYWORDS = `alignas alignof and asm auto bitand bitor bool break case catch char class compl concept const consteval
  constexpr constinit continue decltype default delete do double else enum explicit export extern false float for friend
  goto if inline int long mutable namespace new noexcept not nullptr operator or private protected public register
  requires restrict return short signed sizeof static struct switch template this throw true try typedef typeid typename
  typeof union unsigned using virtual void volatile while xor`;
/** Macros and types of the cores and C libraries, and the functions that generated code calls. */
const LIBRARY_NAMES = `abs assert atof atoi atol bit bitClear bitRead bitSet bitWrite boolean byte cli constrain degrees delay
  dtostre dtostrf errno fabs fabsf highByte interrupts isfinite isinf isinff isnan isnanf linux loop lowByte major max min minor
  noInterrupts radians round sei setup snprintf sq stderr stdin stdout strcmp strcpy strtoul unix word`;
const RESERVED = `${KEYWORDS} ${LIBRARY_NAMES}`.split(/\s+/);

const SPELLED_OUT: Readonly<Record<string, string>> = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", µ: "u" };

/** The words of any name, in lower-case ASCII: `Größe_inCM` gives grosse, in, cm. */
function splitWords(text: string): string[] {
  const spaced = text
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .replace(/(?<=[a-z\d])(?=[A-Z])/g, " ");
  return (
    spaced
      .toLowerCase()
      .replace(/[^ -~]/g, (letter) => SPELLED_OUT[letter] ?? " ")
      .match(/[a-z\d]+/g) ?? []
  );
}

/** A name that starts in lower case and has no underscore avoids nearly every macro. */
export function toCamelCase(text: string): string {
  const words = splitWords(text);
  const safe = /^[a-z]/.test(words[0] ?? "") ? words : ["value", ...words];
  return safe.map((word, index) => (index === 0 ? word : word.charAt(0).toUpperCase() + word.slice(1))).join("");
}

export function toSnakeCase(text: string): string {
  return splitWords(text).join("_");
}

/** Allocates unique C++ identifiers. */
export class NameScope {
  private readonly taken: Set<string>;

  constructor(taken: Iterable<string>) {
    this.taken = new Set(taken);
  }

  claim(preferredName: string): string {
    const base = RESERVED.includes(preferredName) ? `${preferredName}Value` : preferredName;
    let name = base;
    for (let count = 2; this.taken.has(name); count++) name = `${base}${count}`;
    this.taken.add(name);
    return name;
  }
}
