// Generates the C++ function for a query plan, within the board's memory budget.

import { type CodeTarget, DIALECTS, getFunctionMemoryBudget, getMaxStatementBytes } from "./code-target";
import { type CppHelper, formatHelper } from "./cpp-helpers";
import { describePrecisionLoss, formatDeclaration, getCppType, isSentExactly } from "./cpp-types";
import type { Argument, FunctionWriter } from "./function-writer";
import { formatComment, indentLines, wrapList } from "./layout";
import { NameScope, toCamelCase } from "./names";
import type { GenerationError, QueryPlan } from "./plan";
import { formatSelectedField } from "./row-code";
import { generateSendCode } from "./send-code";

/** The names and objects that are visible where the new function is inserted. */
export interface InsertionScope {
  /** Names that a new function must avoid. */
  readonly taken: ReadonlySet<string>;
  /** The names in `taken` that a parameter or a local variable may shadow. */
  readonly reusable: ReadonlySet<string>;
  /**
   * The name of a global connection declared before the function. If undefined, the connection is the first parameter.
   */
  readonly connection: string | undefined;
  /** The name under which the sketch already defines `helper`. */
  readonly findExistingHelper: (helper: CppHelper) => string | undefined;
}

export interface QueryFunction {
  readonly name: string;
  /** The required helpers, then the function. */
  readonly code: string;
  readonly headers: readonly string[];
  /** Excludes the connection. */
  readonly arguments: readonly Argument[];
  readonly notes: readonly string[];
}

/** Text value sizes in bytes, tried in order until the function fits the board. */
const TEXT_LIMITS = [1020, 510, 250, 200, 160, 128, 96, 80, 64, 48, 40, 32, 24, 16];
/** If inlined into loop(), larger buffers would stay on the stack during a login, which needs that stack. */
const NOINLINE_BYTES = 64;

export function generateQueryFunction(
  plan: QueryPlan,
  target: CodeTarget,
  scope: InsertionScope,
): QueryFunction | GenerationError {
  const { library, style } = target;
  const columns = plan.reply.kind === "rows" ? plan.reply.fields.length : 0;
  if (style === "buffer" && columns > library.maxColumns) {
    return {
      problem: `The result has ${columns} columns, and a cursor reads at most ${library.maxColumns}. Choose fewer columns.`,
    };
  }
  let problem = "";
  for (const textLimit of TEXT_LIMITS.filter((limit) => columns === 0 || limit <= library.maxValueBytes)) {
    const { cost, ...written } = writeFunction(plan, target, scope, textLimit);
    const excess = describeExceededLimit(cost, target);
    if (!excess) return written;
    problem = excess;
  }
  return { problem };
}

interface Cost {
  sram: number;
  statement: number;
}

function describeExceededLimit({ sram, statement }: Cost, { board, library, style }: CodeTarget): string | undefined {
  if (statement > getMaxStatementBytes(library)) {
    return (
      `This statement can take ${statement} bytes, and ${library.name} sends at most ${getMaxStatementBytes(library)}. ` +
      "Use fewer columns, or MySQL Direct, which has the same interface."
    );
  }
  if (sram <= getFunctionMemoryBudget(board)) return undefined;
  const streamedOption = style === "buffer" ? ", MySQL Direct's unbuffered query()," : "";
  return (
    `This query needs at least ${sram} bytes of SRAM, and the ${board.name} has about ${getFunctionMemoryBudget(board)} available. ` +
    `Use fewer columns${streamedOption} or a board with more memory.`
  );
}

function writeFunction(
  plan: QueryPlan,
  target: CodeTarget,
  scope: InsertionScope,
  textLimit: number,
): QueryFunction & { cost: Cost } {
  const globals = new NameScope(scope.taken);
  const name = globals.claim(toCamelCase(`${plan.verb} ${plan.subject}`));
  const inUse = [...scope.taken].filter((taken) => !scope.reusable.has(taken));
  const locals = new NameScope([name, scope.connection ?? [], inUse].flat());
  const helpers = new Map<string, { name: string; text: string | undefined }>();
  const headers = new Set<string>();
  const notes = new Set(plan.notes);
  const cost: Cost = { sram: 0, statement: 0 };
  const writer: FunctionWriter = {
    target,
    connection: scope.connection ?? locals.claim("conn"),
    locals,
    textLimit,
    textIntroducer:
      target.speaksUtf8 || target.library.id === "bundled" || /^(set|show)$/.test(plan.verb) ? "" : "_utf8mb4",
    useHelper(helper): string {
      let known = helpers.get(helper.name);
      if (!known) {
        const existing = scope.findExistingHelper(helper);
        // Claimed among the locals too, so that no column's variable hides it.
        const chosen = existing ?? locals.claim(globals.claim(helper.name));
        known = { name: chosen, text: existing ? undefined : formatHelper(helper, chosen) };
        helpers.set(helper.name, known);
      }
      return known.name;
    },
    addInclude: (header) => void headers.add(header),
    addNote: (sentence) => void notes.add(sentence),
    reserveSram(bytes): void {
      cost.sram += bytes;
    },
    setStatementBytes(bytes): void {
      cost.statement = bytes;
    },
  };
  const parts = plan.parts.map((part): string | Argument => {
    if (typeof part === "string") return part;
    if (part.role === "selected") return formatSelectedField(part, writer);
    const value = getCppType(part.type, target.board);
    if (value.kind === "float" && part.example !== undefined && !isSentExactly(part.example, value.type)) {
      notes.add(
        `${part.example} stays in the SQL, because a ${value.type} on the ${target.board.name} would change it.`,
      );
      return part.example;
    }
    return { parameter: part, name: locals.claim(toCamelCase(part.name)), value };
  });
  const values = parts.filter((part) => typeof part !== "string");
  // A value that the sketch computes has no more digits than the board's type.
  const parameters = values.map(({ parameter }) => parameter).filter(({ source }) => !source);
  const body = generateSendCode(parts, plan.reply, writer);
  for (const field of [...parameters, ...(plan.reply.kind === "rows" ? plan.reply.fields : [])]) {
    const note = describePrecisionLoss(field, target.board);
    if (note) notes.add(note);
  }
  const signature = [
    ...(scope.connection ? [] : [`${DIALECTS[target.dialect].connection} &${writer.connection}`]),
    ...values.map((argument) => formatDeclaration(argument.value, argument.name)),
  ];
  const isNoinline = target.board.architecture === "avr" && cost.sram >= NOINLINE_BYTES;
  const noinlineNotes = isNoinline ? ["noinline: its buffers then take SRAM only while it runs."] : [];
  const definition = [
    ...[formatSummary(plan), ...notes, ...noinlineNotes].flatMap(formatComment),
    ...wrapList(`${isNoinline ? "__attribute__((noinline)) " : ""}bool ${name}(`, signature, ") {"),
    ...indentLines(body),
    "}",
  ];
  const code = [...[...helpers.values()].flatMap((helper) => helper.text ?? []), definition.join("\n")].join("\n\n");
  return { name, code, headers: [...headers], arguments: values, notes: [...notes], cost };
}

function formatSummary({ verb, subject }: QueryPlan): string {
  const action = {
    insert: "Stores a row in",
    update: "Updates",
    select: "Reads rows from",
    delete: "Deletes from",
    call: "Calls",
  }[verb];
  return `${action && subject ? `${action} ${subject}` : `Sends ${verb.toUpperCase()}`}. Returns false on failure.`;
}
