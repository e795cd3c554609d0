import type { CoreIssueCause } from "../core-issues";

/** `uncertain`: whether the floating-point code is linked depends on the versions of the core and the libraries. */
export type FloatPrinting = "linked" | "uncertain" | "missing";

export interface PrintfSupport {
  readonly hasC99Printf: boolean;
  readonly floatPrinting: FloatPrinting;
}

export interface ConvertedFormat {
  /** Prints with a complete printf what the original prints on the board. */
  readonly format: string;
  /** The arguments that must be set to zero for that, as byte ranges of the `va_list`. */
  readonly zeroedArguments: readonly { readonly offset: number; readonly size: number }[];
  readonly issues: ReadonlySet<CoreIssueCause>;
}

const SPECIFIER = /%([-+ #0]*(?:\*|\d*)(?:\.(?:\*|\d*))?)(hh|ll|[hlzjtL]?)([a-zA-Z%])/g;
const C99_LENGTH = /^(hh|ll|[zjt])$/;
const INT_BYTES = 4;

/** An unsupported specifier is replaced by one that consumes its zeroed argument and prints no digit. */
export function convertFormat(format: string, { hasC99Printf, floatPrinting }: PrintfSupport): ConvertedFormat {
  const zeroedArguments: { offset: number; size: number }[] = [];
  const issues = new Set<CoreIssueCause>();
  let nextOffset = 0;
  const consumeArgument = (size: number): { offset: number; size: number } => {
    const offset = Math.ceil(nextOffset / size) * size;
    nextOffset = offset + size;
    return { offset, size };
  };
  const adapted = format.replace(SPECIFIER, (specifier, options: string, length: string, conversion: string) => {
    if (conversion === "%") return specifier;
    const isFloat = /[efg]/i.test(conversion);
    const stars = Array.from(options.matchAll(/\*/g), () => consumeArgument(INT_BYTES));
    const value = consumeArgument(isFloat || length === "ll" || length === "j" ? 8 : INT_BYTES);
    const lacksLength = !hasC99Printf && C99_LENGTH.test(length);
    if (lacksLength) issues.add("printf-length-modifier");
    if (isFloat && floatPrinting !== "linked") issues.add(`printf-float-${floatPrinting}`);
    if (!lacksLength && !(isFloat && floatPrinting === "missing")) return specifier;
    zeroedArguments.push(...stars, value);
    const silent = [...stars, value].map(({ size }) => (size === INT_BYTES ? "%.0d" : "%.0lld")).join("");
    // newlib-nano reads at most one h or l, and prints the letters that follow it.
    return lacksLength ? `${silent}${length.slice(-1)}${conversion}` : silent;
  });
  return { format: adapted, zeroedArguments, issues };
}
