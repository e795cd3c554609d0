import type { Query, SketchModel } from "../sketch/model";
import { getCalleeName, hasMatchingNode } from "../sketch/syntax/walk";
import type { Schema } from "../sql/schema/schema";
import { CONNECTOR_COSTS } from "../targets/connector-costs";
import type { Budget, BudgetItem, QueryCost } from "./budget";
import { SEND_EXTRA_BYTES, type SizedQuery } from "./connector-simulation";
import { FrameLayout } from "./frame-layout";
import { listGlobalItems } from "./globals";
import { findGrowth } from "./growth";
import { LengthEstimator, type SizeRange } from "./length-estimator";
import { computeLibraryUse, isConnectorMeasured } from "./libraries";
import { listLiteralItems, listStoredTexts } from "./literals";
import { LiveCode } from "./live-code";
import { MemorySimulation } from "./memory-simulation";
import { listPeakItems, sumBytes } from "./peak-items";
import type { Peak } from "./peak-memory-tracker";
import { ASSUMED_RESULT, estimateQueryResult, type QueryResult } from "./query-result";
import { computeColumnBytes, computeRowBytes, type LearnedResult } from "./row-cost";
import { getRsaExclusionReason, type ServerKnowledge } from "./rsa-login";
import { StepPlanner } from "./step-planner";

export interface BudgetInputs {
  readonly schema: Schema;
  readonly learned: readonly LearnedResult[];
  readonly compiledStatic: number | undefined;
  readonly server: ServerKnowledge;
}

interface QueryFacts {
  readonly query: Query;
  readonly sql: SizeRange;
  readonly result: QueryResult | undefined;
}

/** The margin in bytes on AVR: the estimate's error, plus malloc's gap below the stack if the sketch has a heap. */
const MARGIN = { withoutHeap: 100, withHeap: 200, unmeasuredShare: 0.1 } as const;

/** Estimates the sketch's SRAM use. docs/memory.md describes the model. */
export function estimateBudget(model: SketchModel, inputs: BudgetInputs): Budget {
  const { board } = model;
  const live = new LiveCode(model);
  const libraries = computeLibraryUse(model, live);
  const texts = listStoredTexts(model, live);
  const staticItems = [...listGlobalItems(model, live), ...listLiteralItems(model, live, texts), ...libraries.static];
  const staticBytes = inputs.compiledStatic ?? sumBytes(staticItems);
  const availableBytes = board.sramBytes - staticBytes - sumBytes(libraries.heap);

  const lengths = new LengthEstimator(model, live);
  const queries = model.queries.map((query) => collectQueryFacts(model, query, lengths, inputs));
  const planner = new StepPlanner(model, live, lengths);
  const frames = new FrameLayout(live, planner.stepsOf, model.neverInlined);
  const plan = { main: planner.planMain(), stepsOf: planner.stepsOf, frames };
  const simulate = (bound: keyof SizeRange): MemorySimulation =>
    new MemorySimulation(
      model,
      plan,
      queries.map((each) => sizeQuery(model, each, bound)),
      bound,
    );
  const getFreeBytes = (peak: Peak): number => availableBytes - peak.heap - peak.stack;
  const { tracker, connector } = simulate("max");
  const free = getFreeBytes(tracker.peak);
  const possibleRsa = model.library.id === "bundled" ? connector.rsaPeak : undefined;
  const ruledOutBy = getRsaExclusionReason(model, inputs.server);
  const rsaPeak = ruledOutBy ? undefined : possibleRsa;
  const peak = rsaPeak && getFreeBytes(rsaPeak) < free ? rsaPeak : tracker.peak;
  const unmeasured = !isConnectorMeasured(model);

  return {
    sram: board.sramBytes,
    static: staticBytes,
    heap: tracker.maxHeap + sumBytes(libraries.heap),
    stack: Math.max(tracker.maxStack, rsaPeak?.stack ?? 0),
    free: getFreeBytes(peak),
    withoutRsa: { free, stack: tracker.maxStack, peak: tracker.peak.programPoint },
    freeAtBest: free < 0 ? Math.max(free, getFreeBytes(simulate("min").tracker.peak)) : free,
    rsaLogin:
      possibleRsa &&
      (ruledOutBy ? { isCounted: false, ruledOutBy } : { isCounted: true, free: getFreeBytes(possibleRsa) }),
    margin: computeMargin(model, tracker.maxHeap),
    peak: peak.programPoint,
    items: [
      ...staticItems,
      createCorrectionItem(staticBytes - sumBytes(staticItems)),
      ...libraries.heap,
      ...listPeakItems(peak, tracker.heap, unmeasured),
    ].filter(({ bytes }) => bytes !== 0),
    texts,
    queries: queries.map((each) => computeQueryCost(model, each, availableBytes, connector.peaks.get(each.query))),
    growing: findGrowth(model, live),
    isCompiled: inputs.compiledStatic !== undefined,
    notCounted: libraries.notCounted,
    assumptions: [...lengths.assumptions, ...listResultAssumptions(queries)],
  };
}

function collectQueryFacts(
  model: SketchModel,
  query: Query,
  lengths: LengthEstimator,
  { schema, learned }: BudgetInputs,
): QueryFacts {
  const { variants, buffer, send } = query;
  const isCopied = CONNECTOR_COSTS[model.library.id].packets !== undefined;
  const capacity = buffer ? buffer.bytes - 1 : Infinity;
  const measureVariant = (text: Query["variants"][number]): number =>
    Number.isFinite(query.maxBytes) || !buffer ? lengths.measureText(text).max : capacity;
  const max = isCopied ? Math.min(Math.max(...variants.map(measureVariant)), capacity) : 0;
  return {
    query,
    sql: { min: Math.min(query.minBytes, max), max },
    result: send.readsColumns || send.isStreamed ? estimateQueryResult(model, query, schema, learned) : undefined,
  };
}

/** Caps each value at the size of the SRAM, which keeps a LONGTEXT's 4 GB out of the totals. */
function sizeQuery({ board }: SketchModel, { query, sql, result }: QueryFacts, bound: keyof SizeRange): SizedQuery {
  const limit = bound === "max" ? board.sramBytes : 0;
  const columns = result?.columns.map((column) => ({ ...column, valueBytes: Math.min(column.valueBytes, limit) }));
  return { query, sqlBytes: sql[bound], columns: columns ?? [] };
}

function computeQueryCost(
  model: SketchModel,
  facts: QueryFacts,
  availableBytes: number,
  peak: number | undefined,
): QueryCost {
  const { library, board } = model;
  const { query, result } = facts;
  const { columns, sqlBytes } = sizeQuery(model, facts, "max");
  const isHeld = doesBufferRows(model, query);
  return {
    query,
    send: CONNECTOR_COSTS[library.id].packets ? sqlBytes + SEND_EXTRA_BYTES : 0,
    result,
    columns: result && isHeld ? computeColumnBytes(library, board, columns) : 0,
    row: result && isHeld && query.send.readsRows ? computeRowBytes(library, board, columns) : 0,
    free: peak === undefined ? undefined : availableBytes - peak,
  };
}

/** The bundled library buffers nothing for `next_row` or `show_results`. */
function doesBufferRows({ library }: SketchModel, { send }: Query): boolean {
  if (library.id !== "bundled" || !send.readsColumns) return send.readsColumns;
  const callsMethod = (name: string): boolean =>
    hasMatchingNode(send.stack.at(-1)?.body, (node) => node.kind === "call" && getCalleeName(node) === name);
  return callsMethod("get_columns") || callsMethod("get_next_row") || !callsMethod("show_results");
}

function computeMargin({ board }: SketchModel, heap: number): number {
  if (board.architecture !== "avr") return Math.round(board.sramBytes * MARGIN.unmeasuredShare);
  return heap > 0 ? MARGIN.withHeap : MARGIN.withoutHeap;
}

function createCorrectionItem(bytes: number): BudgetItem {
  return bytes > 0
    ? { owner: "libraries", label: "Other globals that the compiler counted", bytes }
    : { owner: "globals", label: "Left out by the compiler", bytes };
}

function listResultAssumptions(queries: readonly QueryFacts[]): string[] {
  const { columns, valueBytes } = ASSUMED_RESULT;
  return queries.some(({ query, result }) => query.send.readsColumns && result?.source === "assumed")
    ? [
        `A column of unknown width is counted as ${valueBytes} bytes, and an unknown list as ${columns} columns. Test the query, or put the table's CREATE TABLE in a .sql file beside the sketch.`,
      ]
    : [];
}
