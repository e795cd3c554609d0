import { InputError } from "../../base/input-error";
import { maskOutput, PASSWORD_MASK, type Secrets } from "../../sql/mask";
import type { QueryResult } from "./test-query";

/**
 * Converts the values of the panel's fields, which show `result.samples` with passwords masked, into the values to
 * send. Throws an InputError if an edit has left a mask whose text cannot be determined.
 */
export function restorePasswords(
  fieldValues: Readonly<Record<string, string>>,
  result: Pick<QueryResult, "samples" | "sentValues">,
  secrets: Secrets,
): Record<string, string> {
  const restoreValue = (name: string, edited: string): string => {
    const shown = result.samples.find((sample) => sample.name === name)?.value;
    const sent = result.sentValues[name];
    if (shown === undefined || sent === undefined || shown === sent || !edited.includes(PASSWORD_MASK)) return edited;
    if (edited === shown) return sent;
    const maskedTexts = findMaskedTexts(shown, sent);
    const parts = edited.split(PASSWORD_MASK);
    const restored = parts.map((part, index) => part + (maskedTexts[index] ?? "")).join("");
    // Masking must reproduce the field. Otherwise a mask was added or removed, or the result would show a password.
    if (parts.length === maskedTexts.length + 1 && maskOutput(restored, secrets) === edited) return restored;
    throw new InputError(
      `Nothing was sent: ${PASSWORD_MASK} in ${name} stands for a password, which cannot be restored after this edit. Type the value without ${PASSWORD_MASK}.`,
    );
  };
  return Object.fromEntries(Object.entries(fieldValues).map(([name, edited]) => [name, restoreValue(name, edited)]));
}

/** For each mask in `shown`, the text that `sent` has in its position. */
function findMaskedTexts(shown: string, sent: string): string[] {
  const literals = shown.split(PASSWORD_MASK).map((literal) => literal.replace(/\W/g, "\\$&"));
  return new RegExp(`^${literals.join("(.+?)")}$`, "s").exec(sent)?.slice(1) ?? [];
}
