// Notes on how the tested text differs from what the sketch intends, and on whether the board sends that text.

import type { Analysis } from "../../analysis/analysis";
import type { Rule, RuleReport } from "../../rules/rule";
import { floatFormat } from "../../rules/text/float-format";
import { formatMismatch } from "../../rules/text/format-mismatch";
import { progmemMismatch } from "../../rules/text/progmem-mismatch";
import type { Query } from "../../sketch/model";
import { containsSpan } from "../../sketch/source";
import { countUtf8Bytes, type StringTemplate } from "../../sketch/string-template";
import { formatNames } from "../format-names";
import type { QueryNote } from "./board-limits";
import type { FilledQuery, Sample } from "./fill-query";

/** Ignores the user's rule settings: disabling a rule does not change what the board does. */
function runRule(rule: Rule, { model, schema, budget }: Analysis): RuleReport[] {
  return rule.check({ model, schema, budget, installed: [] });
}

export function canPrintFloats(analysis: Analysis): boolean {
  return runRule(floatFormat, analysis).length === 0;
}

export function checkQueryText(
  analysis: Analysis,
  query: Query,
  text: StringTemplate,
  filled: FilledQuery,
): QueryNote[] {
  return [
    ...describeDataLoss(analysis, query, filled),
    ...describeCorruption(analysis, query, text),
    ...describeGuesses(query, filled),
  ];
}

function describeDataLoss({ model }: Analysis, { buffer }: Query, { sql, lostFloats, cut }: FilledQuery): QueryNote[] {
  const texts: string[] = [];
  const bytes = countUtf8Bytes(sql) + 1;
  if (lostFloats.length > 0)
    texts.push(
      `On the ${model.board.name}, printf cannot print a float, so ${formatNames(lostFloats)} ${lostFloats.length > 1 ? "are" : "is"} lost, as in this text. Turn the number into text with dtostrf, and print that with %s.`,
    );
  if (cut)
    texts.push(
      `The text has ${cut.requiredBytes} bytes and ${cut.buffer} keeps ${cut.bytes}, so the board cuts it off, as this test did. Give it room for ${cut.requiredBytes + 1}.`,
    );
  else if (buffer && bytes > buffer.bytes)
    texts.push(
      `With its final NUL this text takes ${bytes} bytes, and ${buffer.name} holds ${buffer.bytes}. Make ${buffer.name} larger.`,
    );
  return texts.map((text) => ({ status: "fail", text }));
}

/** The text that these defects produce depends on the board's memory, so a test cannot reproduce it. */
function describeCorruption(analysis: Analysis, { send }: Query, text: StringTemplate): QueryNote[] {
  const formatCalls = [...analysis.model.facts.formats.values()]
    .filter(({ location }) => location && text.some(({ span }) => containsSpan(location.literal.spelled, span)))
    .map(({ call }) => call);
  return [formatMismatch, progmemMismatch].flatMap((rule) =>
    runRule(rule, analysis)
      .filter(({ span }) => [send.call, ...formatCalls].some((call) => containsSpan(call.span, span)))
      .map(
        ({ message, severity = rule.severity }): QueryNote => ({
          status: severity === "error" ? "fail" : "warn",
          text: `The board ${severity === "error" ? "will" : "may"} send another text than this. ${message}`,
          isGuess: true,
        }),
      ),
  );
}

function describeGuesses({ uncertainty }: Query, { samples }: FilledQuery): QueryNote[] {
  const named = (origin: Sample["origin"]): string =>
    formatNames(samples.filter((sample) => sample.origin === origin).map(({ name }) => name));
  const unseen = "The sketch does not show what is in";
  const notes = [
    uncertainty && {
      status: "warn",
      text: `This text is a guess, because ${uncertainty}. Run on Virtual Board (the run command) shows what the board sends.`,
    },
    named("column") && {
      status: "warn",
      text: `${unseen} ${named("column")}, so the value is a guess that suits its position in the statement. Try one that the board would really send.`,
    },
    named("synthetic") && { status: "info", text: `${unseen} ${named("synthetic")}, so the value is a guess.` },
  ] satisfies (QueryNote | "" | undefined)[];
  return notes.flatMap((note) => (note ? { ...note, isGuess: true } : []));
}
