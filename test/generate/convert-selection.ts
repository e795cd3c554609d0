import { type CodeForm, insertQueryCode } from "../../extension/src/generate/insertion";
import type { GenerationError, QueryPlan } from "../../extension/src/generate/plan";
import { planFromSql } from "../../extension/src/generate/plan-from-sql";
import { extractSelectedSql, maskBareSql } from "../../extension/src/generate/selected-sql";
import { applyEdits } from "../../extension/src/project/edits";
import { getStringValue, isKeyword, isSymbol, tokenizeSql } from "../../extension/src/sql/tokens";
import { analyzeFiles, parseSelectionMarkers } from "./analyze-files";

export const SAMPLES_SQL = `CREATE TABLE garden.samples (
  sensor TINYINT, counter BIGINT, celsius DECIMAL(4,1), latitude DECIMAL(10,7), level FLOAT,
  place VARCHAR(12), mode ENUM('on', 'off'), taken DATE)`;

export const SKETCH_HEAD = `#include <MySQL_Direct.h>
#include <MySQL_Cursor.h>
EthernetClient client;
MySQL_Connection conn(&client);
`;

/** The steps of Turn Selected SQL into Code, for the «selection» in `source`. */
export function convertSelection(
  source: string,
  { form = "buffer" as CodeForm, board = "uno", schemaSql = SAMPLES_SQL } = {},
): { plan: QueryPlan; text: string } | GenerationError {
  const { text, at } = parseSelectionMarkers(source);
  const analyzeText = (sketch: string) => analyzeFiles({ "a.ino": sketch, "schema.sql": schemaSql }, board);
  const original = analyzeText(text);
  const selected = extractSelectedSql(original.model, at);
  if ("problem" in selected) return selected;
  const { sql, origin, values } = selected;
  const mask = origin === "bare" ? maskBareSql(original.model.sources, at) : undefined;
  const { model, schema } = mask ? analyzeText(applyEdits(text, [mask])) : original;
  const plan = planFromSql(sql, schema, form === "progmem", values);
  if ("problem" in plan) return plan;
  const insertion = insertQueryCode(model, { plan, form, at: mask?.span ?? at, origin });
  return "problem" in insertion ? insertion : { plan, text: applyEdits(text, insertion.edits) };
}

/** The statement's tokens, with numbers and strings by value. A CONCAT of literals counts as the string that it gives. */
export function normalizeSql(sql: string): string[] {
  const tokens = tokenizeSql(sql.replaceAll("_ascii X'5C'", String.raw`'\\'`));
  const result: string[] = [];
  let concatDepth = 0;
  for (const token of tokens) {
    if (isKeyword(token, "CONCAT")) {
      if (concatDepth++ === 0) result.push("'");
    } else if (concatDepth === 0) {
      const isNumber = token.kind === "number";
      if (isNumber && Number(token.text) === 0 && result.at(-1) === "-") result.pop();
      // A JavaScript number would drop digits of a longer text.
      if (isNumber && token.text.replace(/e.*/, "").length <= 15) result.push(String(Number(token.text)));
      else result.push(token.kind === "string" ? `'${getStringValue(token)}` : token.text);
    } else if (isSymbol(token, ")")) concatDepth--;
    else if (!isSymbol(token, ",") && !isSymbol(token, "("))
      result.push(result.pop() + (token.kind === "string" ? getStringValue(token) : token.text));
  }
  return result;
}
