import { isAlwaysInEffect } from "../../sketch/server-identification";
import { formatNames } from "../format-names";
import { type CheckResult, markUncertain } from "./check";
import type { DoctorFacts } from "./facts";

/** Appends to `result` how the tested login differs, or may differ, from the sketch's. */
export function appendLoginDifferences(
  { connectionOptions, connect, profile }: DoctorFacts,
  result: CheckResult,
): CheckResult {
  if (!connect || result.status === "skip") return result;
  const fields = ["user", "password"] as const;
  const replacedFields = fields.filter((field) => {
    const setting = connect[field];
    return setting.known && setting.value !== connectionOptions.login[field];
  });
  const unknownFields = fields.filter((field) => !connect[field].known);
  const notes = [
    replacedFields.length > 0 &&
      `This test did not use the sketch's ${formatNames(replacedFields)}, so the result on the board may differ.`,
    unknownFields.length > 0 &&
      `The sketch's ${formatNames(unknownFields)} could not be read, so this test used what you gave.`,
    profile.tls &&
      !isAlwaysInEffect(connect.identification.tls) &&
      "This test used TLS, which the sketch may not request on every path.",
  ].filter(Boolean);
  return notes.length === 0 ? result : markUncertain(result, notes.join(" "));
}
