// Converts a memory budget to the state that webview-ui/memory renders.

import { basename } from "node:path";
import type { Analysis } from "../../analysis/analysis";
import type { BudgetItem, MemoryOwner, QueryCost } from "../../memory/budget";
import { sumBytes } from "../../memory/peak-items";
import { formatBoardLabel } from "../../project/board-origin";
import { describeRsaLogin, getMemoryStatus, type MemoryStatus } from "../../rules/support/memory-status";
import type { SketchModel } from "../../sketch/model";
import { getSecrets } from "../../sketch/secrets";
import { getStartPosition, type Span } from "../../sketch/source";
import { renderText } from "../../sketch/string-template";
import { maskSql } from "../../sql/mask";
import { describeQueryLength, type QueryLength } from "../query-length";
import type { MemoryAlternatives } from "./alternatives";
import type { MeasuredSaving } from "./measured-savings";

export interface SourceLink {
  readonly label: string;
  readonly span: Span;
}

export interface ItemView {
  readonly label: string;
  readonly bytes: number;
  readonly link?: SourceLink;
  readonly unmeasured?: boolean;
}

export interface OwnerView {
  readonly owner: MemoryOwner;
  readonly title: string;
  readonly bytes: number;
  readonly items: readonly ItemView[];
}

export interface QueryView {
  readonly sql: string;
  readonly link: SourceLink;
  readonly length: QueryLength;
  /** The query's heap allocations, as text. */
  readonly costs: readonly string[];
  readonly free: number | undefined;
}

export interface SavingView {
  readonly title: string;
  readonly bytes: number;
  readonly link?: SourceLink;
  readonly action: MemoryAction;
}

export interface MemoryView {
  readonly sketch: string;
  readonly target: string;
  readonly verdict: MemoryStatus;
  readonly sram: number;
  readonly free: number;
  readonly summary: string;
  readonly owners: readonly OwnerView[];
  /** Undefined until the savings have been measured. */
  readonly savings: readonly SavingView[] | undefined;
  /** `savings` and `boards` are those of the sketch before its last change. */
  readonly isOutdated?: boolean;
  readonly queries: readonly QueryView[];
  /** Undefined until the other boards have been analyzed. */
  readonly boards: MemoryAlternatives["boards"] | undefined;
  readonly notes: readonly string[];
}

export type MemoryAction =
  | { readonly kind: "reveal"; readonly span: Span }
  | { readonly kind: "apply"; readonly title: string; readonly span: Span }
  | { readonly kind: "command"; readonly command: "selectBoard" | "compile" | "installConnector" }
  | { readonly kind: "manual" };

const OWNER_TITLES: Readonly<Record<MemoryOwner, string>> = {
  globals: "Your globals",
  literals: "Text in SRAM",
  core: "Arduino core",
  network: "Network",
  libraries: "Other libraries",
  connector: "Connector",
  heap: "Heap at the peak",
  stack: "Stack at the peak",
};
const RESULT_SOURCES = { test: "from the last test", schema: "from the schema", assumed: "assumed" } as const;
const MAX_ITEMS = 40;
const MAX_SQL_LENGTH = 200;

export function createMemoryView(analysis: Analysis, alternatives: MemoryAlternatives | undefined): MemoryView {
  const { model, budget, diagnostics } = analysis;
  const globals = budget.isCompiled ? "the compiler's figure" : "estimated";
  return {
    sketch: basename(model.sources.main),
    target: [formatBoardLabel(analysis), ...(model.dialect ? [model.library.name] : [])].join(", "),
    verdict: getMemoryStatus(model, budget, diagnostics),
    sram: budget.sram,
    free: budget.free,
    summary: `Globals take ${budget.static} bytes (${globals}). At different moments the heap reaches ${budget.heap} and the stack ${budget.stack}.`,
    owners: Object.entries(OWNER_TITLES).flatMap(([owner, title]) => {
      const items = budget.items.filter((item) => item.owner === owner).sort((a, b) => b.bytes - a.bytes);
      return items[0]
        ? [{ owner: items[0].owner, title, bytes: sumBytes(items), items: createItemViews(model, items) }]
        : [];
    }),
    savings: alternatives?.savings.map((saving) => createSavingView(model, saving)),
    queries: budget.queries.map((cost) => createQueryView(analysis, cost)),
    boards: alternatives?.boards,
    notes: listMemoryNotes(analysis),
  };
}

function createSourceLink({ sources }: SketchModel, { file, start, end }: Span): SourceLink {
  const span = { file, start, end };
  const { line } = getStartPosition(sources, span);
  return { label: file === sources.main ? `line ${line}` : `${basename(file)}:${line}`, span };
}

function createItemViews(model: SketchModel, items: readonly BudgetItem[]): ItemView[] {
  const shown = items.slice(0, MAX_ITEMS).map(
    ({ label, bytes, span, unmeasured }): ItemView => ({
      label,
      bytes,
      unmeasured,
      link: span && createSourceLink(model, span),
    }),
  );
  const rest = items.slice(MAX_ITEMS);
  return rest.length > 0 ? [...shown, { label: `${rest.length} more`, bytes: sumBytes(rest) }] : shown;
}

function createSavingView(model: SketchModel, saving: MeasuredSaving): SavingView {
  const { bytes } = saving;
  if (saving.kind === "install-connector")
    return { title: "Install the bundled connector", bytes, action: { kind: "command", command: "installConnector" } };
  const link = createSourceLink(model, saving.span);
  const action = { kind: "apply", title: saving.title, span: link.span } as const;
  return { title: saving.shortTitle, bytes, link, action };
}

function createQueryView(analysis: Analysis, { query, send, columns, row, result, free }: QueryCost): QueryView {
  const sql = maskSql(renderText(query.variants[0] ?? []), getSecrets(analysis));
  const costs = [
    send > 0 && `${send} B to send`,
    columns > 0 && `${columns} B for column names`,
    row > 0 && result && `${row} B for a row (${RESULT_SOURCES[result.source]})`,
  ];
  return {
    sql: sql.length > MAX_SQL_LENGTH ? `${sql.slice(0, MAX_SQL_LENGTH)}…` : sql,
    link: createSourceLink(analysis.model, query.span),
    length: describeQueryLength(query),
    costs: costs.filter((cost) => typeof cost === "string"),
    free,
  };
}

function listMemoryNotes({ model, budget }: Analysis): string[] {
  const { notCounted, isCompiled, items, assumptions } = budget;
  const notes = [
    describeRsaLogin(budget),
    notCounted.length > 0 &&
      `Not counted: ${notCounted.join(", ")}. ${isCompiled ? "Their globals are in the compiler's figure; their heap and stack are not." : "Compile to include their globals."}`,
    items.some(({ unmeasured }) => unmeasured) && `Figures marked ≈ were not measured on the ${model.board.name}.`,
    ...assumptions,
    ...model.problems.map(({ message }) => message),
  ];
  return [...new Set(notes.filter((note) => typeof note === "string"))];
}
