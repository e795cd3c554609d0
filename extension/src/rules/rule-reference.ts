// Renders docs/rules.md from the rules' own documentation.

import { formatNumber } from "../base/format";
import { LIMITS } from "../sketch/limits";
import { RULES } from "./all-rules";
import type { RuleCategory } from "./rule";

const INTRODUCTION = `# Rules

The extension checks a sketch as you type, and \`arduino-mysql check\` reports the same diagnostics. Results depend on
[the board](boards.md); one that holds only for an assumed board is at most a warning.

Hover over an underline for its cause, and click the light bulb for fixes. **Fix All** and \`check --fix\` apply the *safe*
fixes, after which the sketch still compiles and sends the intended SQL.

To suppress a diagnostic, put \`// arduino-mysql-ignore RULE\` at the end of its line, or alone on the line above. The setting
\`arduinoMysql.rules\` changes a rule's severity or turns it off.

| Term | Meaning |
| --- | --- |
| Error | Certain to fail |
| Warning | Fails for some ordinary input |
| Info | Advice, which \`check\` counts as a hint |
| Bundled library | [MySQL Direct](connector.md) |
| Stock library | MySQL Connector/Arduino 1.0 to 1.2, or its *forks* MySQL_MariaDB_Generic and ESP32_MySQL |
| AVR | The Uno, Nano, Mega and other 8-bit boards |

Each entry starts with the rule's default severity.`;

const SECTION_HEADERS: Readonly<Record<RuleCategory, string>> = {
  memory: "## Memory",
  text: "## Building the text",
  numbers: "## Arithmetic",
  sql: `## The SQL

[Checking SQL](sql-checks.md) lists what is checked, and how to provide a schema. These fixes are guesses, so none is safe.`,
  results: "## Reading the result",
  columns: `## The values of a row

Types come from the schema. A use is reported only if it is wrong for every statement that can produce the row. A
procedure's columns and a UNION's types are not checked.

SQL NULL arrives in \`row->values\` as the text \`NULL\`, but as a null pointer with the forks. They also return null pointers
for an empty string and every value after it, which no rule detects.`,
  connection: "## The connection",
  devices: `## The board and its devices

These rules know only the libraries that they name. Their statements on Wi-Fi, ESP callbacks and chip selects rest on
library source and public reports, and have not been run.`,
  coverage: `## How far the analysis sees

The status bar and \`check\` count the fully checked queries, and list the others with a reason: unknown or guessed text,
[unsupported SQL](sql-checks.md), a table that the schema lacks, an unknown MySQL library, or an incomplete analysis.
\`check --strict\` fails on any of them.`,
};

const APPENDIX = `## Limits

Rules that depend on what the sketch never does are off in a function that does not parse. They are off everywhere if a
bracket is unmatched, or the unparsed code involves the connection.

At any of these limits, no query counts as checked and every diagnostic is only a hint:

| Limit | Value |
| --- | --- |
| Nested headers | ${LIMITS.includeDepth} |
| Macro expansion | ${formatNumber(LIMITS.expandedTokens)} tokens, ${formatNumber(LIMITS.expandedCharacters)} characters |
| Nested brackets, statements, operators or macros | ${LIMITS.nesting} |
| Call depth | ${LIMITS.callDepth}; recursion is not followed |
| Loop iterations with changing values | ${LIMITS.loopPasses}, plus one per state of a state machine |
| Evaluated expressions | ${formatNumber(LIMITS.steps)}, plus 100 per token |

These limits have a local effect:

| Limit | Value | Beyond it |
| --- | --- | --- |
| Parts of one text | 400 | The query is not checked |
| Variants of one text | 12 | They are merged, and not checked if more than a value differs |
| Unrolled iterations | 32 | The query that the loop builds is not checked |
| Separately tracked elements | 16; 64 in an initialized table of texts or objects | Single elements are unknown |
| Separately tracked paths | ${LIMITS.paths} | Order-dependent rules are off |

## Where names matter

The sketch's own names affect only these checks:

| Check | Uses |
| --- | --- |
| \`swapped-columns\` | Similarity of variable and column names, in any language. English words such as \`from\`, \`to\` and \`id\` only suppress it. |
| \`wrong-login\` | \`user\`, \`pass\` and \`db\` in variable names; English placeholders |
| \`column-type\` | English column names such as \`name\` and \`owner\` |
| \`incomplete-analysis\` | A missing header's name, such as \`secrets.h\` |
| \`compile-error\` | Ignores names that a core may declare, such as \`time\` or a capitalized one |
| Password masking | Column names in several languages. A password passed to the connector, Wi-Fi, MQTT, HTTP or OTA is masked under any name. |

## What the analysis assumes

- A number is as wide as its range. Ranges come from constants, types, conditions, \`constrain\`, \`map\`, \`random\`,
  \`analogRead\`, clocks and common sensors. A counter grows until a condition or its type stops it.
- A float of unknown range stays between −999 and 9999. A message that relies on this says so.
- An integer from a library counts at its type's full width only in a query's buffer.
- Text from a library has unknown length, and raises no warning. Serial, radio or network input can fill its buffer, and is
  unbounded in a \`String\`.
- A library function changes an argument only if it gets its address or an empty array, or has a name such as \`read\` or \`get\`.
- A callback can run at any time. After a \`goto\`, order-dependent rules are off.
- A macro that only a library defines is undefined in \`#if\`.

[Speed and accuracy](benchmarks.md#analysis) are measured.`;

const SEVERITY_LABELS = { error: "Error", warning: "Warning", info: "Info" } as const;

/** Returns the text of docs/rules.md. The editor opens it at the anchor `### ID` of a rule. */
export function renderRuleReference(): string {
  const sortedRules = RULES.toSorted((a, b) => a.id.localeCompare(b.id, "en"));
  const sections = Object.entries(SECTION_HEADERS).flatMap(([category, header]) => [
    header,
    ...sortedRules
      .filter((rule) => rule.category === category)
      .map(({ id, severity, description }) => `### ${id}\n\n${SEVERITY_LABELS[severity]}. ${description}`),
  ]);
  return `${[INTRODUCTION, ...sections, APPENDIX].join("\n\n")}\n`;
}
