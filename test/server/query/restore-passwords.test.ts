import fc from "fast-check";
import { expect, it } from "vitest";
import { restorePasswords } from "../../../extension/src/server/query/restore-passwords";
import { maskOutput, NO_SECRETS } from "../../../extension/src/sql/mask";

const SECRETS = { ...NO_SECRETS, passwords: ["s3cret-pw", "door"] };

function restoreValue(sent: string, edited: string, shown = maskOutput(sent, SECRETS)): string {
  const samples = [{ name: "note", type: "text", value: shown, origin: "user" }] as const;
  return restorePasswords({ note: edited }, { samples, sentValues: { note: sent } }, SECRETS).note;
}

it.each([
  ["front door (1)", "front *** (2)", "front door (2)"],
  ["door: s3cret-pw", "the ***, ***!", "the door, s3cret-pw!"],
  ["front door", "front ***", "front door"],
  ["front door", "window", "window"],
  ["rated **", "rated ***", "rated ***"],
])("after %j was sent, the field %j sends %j", (sent, edited, expected) => {
  expect(restoreValue(sent, edited)).toBe(expected);
});

it("refuses a mask that was added or removed, or whose password the result would show", () => {
  for (const [sent, edited] of [
    ["front door", "*** and ***"],
    ["door s3cret-pw", "only ***"],
    ["front door", "front ***s"],
  ])
    expect(() => restoreValue(sent, edited)).toThrow(/Nothing was sent/);
  expect(() => restoreValue("typed", "***1", "***")).toThrow(/Nothing was sent/);
});

it("never sends a mask in place of a password", () => {
  const text = fc.string({ unit: fc.constantFrom("a", " ", ".", "(", "\\", "é", "\n", " door ", "s3cret-pw") });
  fc.assert(
    fc.property(text, text, (sent, suffix) => {
      let restored: string;
      try {
        restored = restoreValue(sent, maskOutput(sent, SECRETS) + suffix);
      } catch (error) {
        return void expect(error.message).toMatch(/Nothing was sent/);
      }
      expect(restored).toBe(sent + suffix);
    }),
    { seed: 20 },
  );
});
