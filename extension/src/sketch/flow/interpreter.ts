import type { Board } from "../../targets/boards";
import type { Dialect, Library } from "../../targets/libraries";
import { LIMITS, LimitReachedError } from "../limits";
import { getSpanText, type SketchSources, type Span } from "../source";
import type { Call, Expression, FunctionDefinition, Program, StringLiteral, Variable } from "../syntax/ast";
import type { NumberLiteral } from "../syntax/literals";
import type { ProgramIndex } from "../syntax/program-index";
import type { AstNode } from "../syntax/walk";
import { evaluateNumberLiteral } from "./arithmetic";
import type { CallArgument } from "./calls";
import { Cell, type CellOrigin } from "./cell";
import type { StateVariables } from "./connection-control";
import { type EntryPoint, Facts, type PathDefect } from "./facts";
import { joinValues } from "./join";
import type { LibraryModel } from "./library-model";
import { joinStates, mergeStates, type State, type TypeState, TypeStateMap, withTypeState } from "./state";
import { EMPTY_STORE, getFromStore, setInStore } from "./store";
import { CallContext } from "./summaries";
import { TypeTable } from "./types";
import type { Value } from "./values";

export interface InterpreterInput {
  readonly sources: SketchSources;
  readonly program: Program;
  readonly index: ProgramIndex;
  readonly board: Board;
  readonly library: Library;
  readonly dialect: Dialect | undefined;
}

export interface Frame {
  readonly definition: FunctionDefinition;
  readonly call: Call | undefined;
  readonly self: Cell | undefined;
  /** The source spans at which its string arguments begin. */
  readonly argumentTextSpans: readonly Span[];
  /** The arguments of its parameter pack. */
  readonly pack?: readonly CallArgument[];
  readonly allocations: Set<Cell>;
  readonly context: CallContext;
}

export interface Outcome<Result> {
  readonly result: Result;
  readonly state: State;
}

interface ChoiceTrail {
  readonly choices: { readonly outcomes: readonly Outcome<unknown>[]; taken: number }[];
  position: number;
}

/** Thrown to end a path. It is not an Error, because capturing a stack trace costs more than the path did. */
const PATH_ENDS = Symbol("the path ends");
const MAX_LABEL_LENGTH = 40;

/**
 * The abstract interpreter's state and path exploration. Values are ranges and string templates, and all paths are run.
 */
export class Interpreter {
  readonly facts = new Facts();
  readonly types: TypeTable;
  readonly frames: Frame[] = [];
  /** Numeric variables that a callback or an interrupt can change at any time. */
  readonly volatileVariables = new Set<Variable>();
  /** Allocations whose address was stored outside the allocating function. */
  readonly escaped = new Set<Cell>();
  readonly literals = new Map<StringLiteral, Cell>();
  readonly initializedStatics = new Set<Variable>();
  readonly connections = new Set<Cell>();
  /** Recursive calls, which are skipped. */
  readonly recursiveCalls = new Set<Call>();
  /** The queries for which it is unknown whether the connection is open. */
  readonly uncertainSends = new Set<Call>();
  /** The temporary objects that are destroyed at the end of each full expression. */
  readonly temporaries = new Map<AstNode, Set<Cell>>();
  /** A log of the cells that were read or written, for call summaries. */
  readonly touched: Cell[] = [];
  rootContext = new CallContext();
  state: State = { store: EMPTY_STORE, typeStates: new TypeStateMap() };
  entry: EntryPoint = "globals";
  /** The first construct that makes the execution order unknown, such as a `goto`. */
  unfollowed: { readonly what: string; readonly span: Span } | undefined;
  /** The first limit at which code or paths were left out. */
  reachedLimit: { readonly cause: string; readonly span: Span } | undefined;
  stateVariables: StateVariables = new Set();
  /** Called before each library call and each `new`. */
  onEffect: ((site: Expression) => void) | undefined;
  steps = 0;
  private readonly cells: Cell[] = [];
  private readonly cellsBySite = new Map<object, Map<string, Cell>>();
  private readonly numbers = new Map<NumberLiteral, Value>();
  private readonly labels = new Map<Span, string>();
  private trail: ChoiceTrail = { choices: [], position: 0 };

  constructor(
    readonly sketch: InterpreterInput,
    readonly libraryModel: LibraryModel,
    private readonly maxSteps: number,
  ) {
    this.types = new TypeTable(sketch.board, sketch.program);
  }

  get frame(): Frame | undefined {
    return this.frames.at(-1);
  }

  /** Whether the execution order is known. */
  get followsPaths(): boolean {
    return this.unfollowed === undefined;
  }

  /** Whether the code that ran before the current code is known. */
  get knowsHistory(): boolean {
    return this.followsPaths && this.entry !== "callback" && this.entry !== "unreached";
  }

  /** The name of the running function, or the start of the sketch. */
  get currentSpan(): Span {
    return this.frame?.definition.nameSpan ?? { file: this.sketch.sources.main, start: 0, end: 0 };
  }

  reportLimit(cause: string, span = this.currentSpan): void {
    this.reachedLimit ??= { cause, span };
  }

  countStep(): void {
    if (++this.steps > this.maxSteps) throw new LimitReachedError();
  }

  /** Reports a defect that is real only if the current path is feasible. */
  reportOnPath(defect: PathDefect): void {
    if (this.followsPaths && this.entry !== "unreached") this.facts.reportDefect(defect);
  }

  getLiteralValue(literal: NumberLiteral): Value {
    const known = this.numbers.get(literal);
    if (known) return known;
    const value = evaluateNumberLiteral(this.types, literal);
    this.numbers.set(literal, value);
    return value;
  }

  getLabel(span: Span): string {
    let label = this.labels.get(span);
    if (label === undefined) {
      const text = getSpanText(this.sketch.sources, span).replace(/\s+/g, " ");
      label = text.length > MAX_LABEL_LENGTH ? `${text.slice(0, MAX_LABEL_LENGTH - 1)}…` : text;
      this.labels.set(span, label);
    }
    return label;
  }

  createCell(origin: CellOrigin): Cell {
    return new Cell(this.cells, origin);
  }

  /** Returns the same cell for each pair of `site` and `role`. */
  getSiteCell(site: object, role: string, origin: () => CellOrigin): Cell {
    const cells = this.cellsBySite.get(site) ?? new Map<string, Cell>();
    const cell = cells.get(role) ?? this.createCell(origin());
    this.cellsBySite.set(site, cells.set(role, cell));
    return cell;
  }

  /** Whether the cell is a local of a function that has returned, and so holds no state between calls. */
  isFinishedLocal(cell: Cell): boolean {
    const { storage, variable } = cell.root.origin;
    return (
      storage === "local" &&
      variable !== undefined &&
      !this.frames.some(({ definition }) => definition === variable.owner)
    );
  }

  /** Undefined for a cell that this path has not written. */
  readIfWritten(cell: Cell): Value | undefined {
    this.touched.push(cell);
    return getFromStore(this.state.store, cell.id);
  }

  read(cell: Cell): Value {
    return this.readIfWritten(cell) ?? cell.initial;
  }

  write(cell: Cell, value: Value | undefined): void {
    this.touched.push(cell);
    const { store, typeStates } = this.state;
    const next = setInStore(store, cell.id, value);
    if (next !== store) this.state = { store: next, typeStates };
  }

  /** Writes to one of `cells`. If it is not known which, each is joined with `value` (a weak update). */
  writeAny(cells: readonly Cell[], value: Value): void {
    for (const cell of cells) {
      const old =
        cells.length > 1 || cell.origin.isSummary
          ? cell.origin.storage === "global"
            ? this.read(cell)
            : this.readIfWritten(cell)
          : undefined;
      this.write(cell, old ? joinValues(old, value) : value);
    }
  }

  getTypeState(cell: Cell): TypeState | undefined {
    this.touched.push(cell);
    return this.state.typeStates.get(cell.id);
  }

  setTypeState(cell: Cell, typeState: TypeState | undefined): void {
    this.touched.push(cell);
    this.state = withTypeState(this.state, cell.id, typeState);
  }

  join(ours: State, theirs: State, pass = 0): State {
    return joinStates(this.cells, ours, theirs, pass);
  }

  merge(states: readonly State[]): readonly State[] {
    const merged = mergeStates(this.cells, states);
    if (merged.length <= LIMITS.paths) return merged;
    this.unfollowed ??= { what: `A choice between more than ${LIMITS.paths} paths`, span: this.currentSpan };
    return [merged.reduce((ours, theirs) => this.join(ours, theirs))];
  }

  /**
   * Returns every outcome of `run`. `run` is written as if it had one outcome, and is replayed for each combination of
   * its forks.
   */
  explore<Result>(from: readonly State[], run: () => Result): Outcome<Result>[] {
    const { trail: outerTrail, state: outerState } = this;
    const outcomes: Outcome<Result>[] = [];
    const trail: ChoiceTrail = { choices: [], position: 0 };
    for (const state of from) {
      do {
        trail.position = 0;
        this.trail = trail;
        this.state = state;
        try {
          const result = run();
          outcomes.push({ result, state: this.state });
        } catch (error) {
          if (error !== PATH_ENDS) throw error;
        }
      } while (advanceTrail(trail));
    }
    this.trail = outerTrail;
    this.state = outerState;
    return outcomes;
  }

  /** The states that `run` can end in. */
  collectEndStates(from: readonly State[], run: () => unknown): readonly State[] {
    return this.merge(this.explore(from, run).map(({ state }) => state));
  }

  /**
   * Continues with each outcome in turn; with none, the path ends. A replay reuses the outcomes without calling
   * `compute`.
   */
  fork<Result>(compute: () => readonly Outcome<Result>[]): Result {
    const { trail } = this;
    const choice = trail.choices[trail.position] ?? { outcomes: compute(), taken: 0 };
    trail.choices[trail.position++] = choice;
    const outcome = choice.outcomes[choice.taken];
    if (!outcome) this.endPath();
    this.state = outcome.state;
    return outcome.result as Result;
  }

  /** True on one path and false on another. */
  forkBoolean(): boolean {
    const { state } = this;
    return this.fork(() => [
      { result: true, state },
      { result: false, state },
    ]);
  }

  /** Records `site` and the calls that lead to it. */
  recordRestartSite(site: Expression): void {
    for (const each of [site, ...this.frames.flatMap(({ call }) => call ?? [])]) this.facts.restartSites.add(each);
  }

  /** Ends the path with a restart of the board. */
  restartBoard(site: Expression): never {
    this.facts.restartingEntryPoints.add(this.entry);
    this.recordRestartSite(site);
    return this.endPath();
  }

  endPath(): never {
    throw PATH_ENDS;
  }
}

function advanceTrail({ choices }: ChoiceTrail): boolean {
  for (let choice = choices.at(-1); choice; choice = choices.at(-1)) {
    if (++choice.taken < choice.outcomes.length) return true;
    choices.pop();
  }
  return false;
}
