export interface Specifier {
  /** The specifier as written, such as `%-5.2f`, and its offset in the format. */
  readonly text: string;
  readonly offset: number;
  readonly flags: string;
  /** Digits, `*` or empty. `precision` is undefined without a point. */
  readonly width: string;
  readonly precision: string | undefined;
  readonly length: string;
  /** Empty when no valid conversion character follows the `%`. */
  readonly conversion: string;
}

export const DEFAULT_DECIMALS = 6;
const SPECIFIER = /%([-+ #0]*)(\*|\d*)(?:\.(\*|\d*))?(hh|ll|[hlzjtL]?)([diuoxXfFeEgGcsSp%]?)/g;

export function parseSpecifiers(format: string): Specifier[] {
  return Array.from(format.matchAll(SPECIFIER), (match) => {
    const [text, flags = "", width = "", precision, length = "", conversion = ""] = match;
    return { text, offset: match.index, flags, width, precision, length, conversion };
  });
}

export function isFloatSpecifier({ conversion }: Specifier): boolean {
  return /[feg]/i.test(conversion);
}

export function isIntegerSpecifier({ conversion }: Specifier): boolean {
  return /[diuoxX]/.test(conversion);
}

/** The size in bytes of the argument that an integer specifier reads. */
export function getSpecifierBytes({ length }: Specifier, intBytes: number): number {
  return length === "ll" || length === "j" ? 8 : length === "l" ? 4 : intBytes;
}
