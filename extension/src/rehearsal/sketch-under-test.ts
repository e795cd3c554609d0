import type { Analysis } from "../analysis/analysis";
import type { SandboxPlan } from "../sandbox/plan";
import { DEFAULT_PORT } from "../server/address";
import type { CompiledSketch } from "../simulator/build-for-board";
import { ANALOG_READS, DIGITAL_READS, InputDependence, readsSerial } from "../simulator/diagnostics/input-dependence";
import type { SketchLine } from "../simulator/diagnostics/source-locator";
import { findSendingQuery } from "../simulator/diagnostics/traffic-diagnostics";
import type { Query, SketchModel } from "../sketch/model";
import { getSecrets } from "../sketch/secrets";
import { getStartPosition, type Span } from "../sketch/source";
import { getSentSql } from "../sketch/sql/sent";
import { maskSql, type Secrets } from "../sql/mask";
import type { QualifiedName } from "../sql/schema/schema";
import { isDeepSleepCall } from "../targets/devices/power";
import type { StatementRecord } from "./run-types";
import { isMeasurement } from "./runner/input-driver";
import type { TableFacts } from "./runner/seeding";
import { getStatementKey, type QueryPattern } from "./statement-key";

/** The server that the sketch appears to reach in a rehearsal. The sandbox's real port differs in each run. */
export const DEFAULT_SERVER = { host: "127.0.0.1", port: DEFAULT_PORT };

const MAX_QUOTE_LENGTH = 140;
const OUTCOME_CALLS = ["error_number", "error_text", "print_error", "get_rows_affected", "rows_affected"];
const UNCALLED_HANDLERS = [
  { classes: ["WebServer", "ESP8266WebServer", "AsyncWebServer"], registerMethod: "on", waitsFor: "web request" },
  { classes: ["PubSubClient"], registerMethod: "setCallback", waitsFor: "MQTT message" },
];

/** The sketch that is rehearsed, with the results of its analysis. */
export class SketchUnderTest {
  readonly model: SketchModel;
  readonly secrets: Secrets;
  /** One for each of the model's queries. */
  readonly patterns: readonly QueryPattern[];
  readonly tables: TableFacts;
  private cachedInputDependence: InputDependence | undefined;

  constructor(
    readonly analysis: Analysis,
    readonly runnable: CompiledSketch,
    /** Whether the sketch was compiled with MySQL Direct. */
    readonly usesBundledLibrary: boolean,
    plan: SandboxPlan,
    /** See `RehearsalOptions`. */
    readonly inputControls: string,
  ) {
    this.model = analysis.model;
    this.secrets = getSecrets(analysis);
    this.patterns = this.model.queries.map((query) => this.createPattern(query));
    const listTables = (kinds: RegExp, isWritten: boolean): QualifiedName[] =>
      getSentSql(this.model).flatMap(({ statements, database }) =>
        statements
          .flatMap(({ kind, tables }) => (kinds.test(kind) ? tables : []))
          .filter(({ written }) => written === isWritten)
          .map((table) => ({ database: table.database ?? database, name: table.name })),
      );
    this.tables = {
      schema: analysis.schema,
      withRows: plan.tablesWithRows,
      filled: listTables(/insert|replace/, true),
      read: listTables(/select/, false),
    };
  }

  get readsSerial(): boolean {
    return readsSerial(this.model);
  }

  get inputDependence(): InputDependence {
    this.cachedInputDependence ??= new InputDependence(this.model);
    return this.cachedInputDependence;
  }

  get hasSensors(): boolean {
    return this.runnable.stubs.sensors.some(isMeasurement);
  }

  get hasReadings(): boolean {
    return this.hasSensors || this.uses(...ANALOG_READS);
  }

  get hasInputs(): boolean {
    return this.hasReadings || this.uses(...DIGITAL_READS);
  }

  get readsCardsOrPackets(): boolean {
    return this.runnable.stubs.sensors.some(({ name }) => /^(rfid|lora)\./.test(name));
  }

  get waitsForEvents(): boolean {
    return this.readsSerial || this.uses("digitalRead") || this.readsCardsOrPackets;
  }

  /** The suggestion for a sketch that registers a handler which no stub calls. Inputs cannot trigger it. */
  get uncalledHandlers(): string | undefined {
    const { index, identifiers } = this.model;
    const waitsFor = UNCALLED_HANDLERS.find(
      ({ classes, registerMethod }) =>
        classes.some((name) => identifiers.has(name)) && index.getCalls(registerMethod).length > 0,
    )?.waitsFor;
    return (
      waitsFor &&
      `No ${waitsFor} arrives on the virtual board. If the query waits for one, call its code from loop() with test values for the rehearsal.`
    );
  }

  /** Whether loop() sends a query, so that the sketch is likely meant to keep sending. */
  get sendsInLoop(): boolean {
    return this.model.queries.some(({ send }, index) => this.patterns[index]?.isRequired && send.entries.has("loop"));
  }

  get connectLocation(): SketchLine | undefined {
    return this.toSketchLine(this.model.connects.at(-1)?.span);
  }

  uses(...names: string[]): boolean {
    return names.some((name) => this.model.identifiers.has(name));
  }

  toSketchLine(span: Span | undefined): SketchLine | undefined {
    return span && { file: span.file, line: getStartPosition(this.model.sources, span).line };
  }

  /** The queries that can produce the statement. A corrupted statement matches none, and gets the most similar. */
  findSendingQueries({ queries, sql, statementKey }: StatementRecord): Query[] {
    const all = this.model.queries;
    return queries.length > 0 || !statementKey
      ? queries.flatMap((index) => all[index] ?? [])
      : [findSendingQuery(sql, all) ?? []].flat();
  }

  locateStatement(sent: StatementRecord | undefined): SketchLine | undefined {
    return (
      this.toSketchLine(sent && findSendingQuery(sent.sql, this.findSendingQueries(sent))?.span) ?? this.connectLocation
    );
  }

  /** Whether the sketch checks the statement's result. */
  checksResult(sent: StatementRecord): boolean {
    const { index } = this.model;
    const isUsed = ({ send }: Query): boolean => index.getParent(send.call)?.kind !== "expression" || send.readsColumns;
    return index.getCalls(...OUTCOME_CALLS).length > 0 || this.findSendingQueries(sent).some(isUsed);
  }

  /** The statement for a message: quoted, truncated, and with secrets masked. */
  quoteStatement({ sql }: StatementRecord): string {
    const line = maskSql(sql, this.secrets).replace(/\s+/g, " ").trim();
    const half = MAX_QUOTE_LENGTH / 2;
    return `“${line.length > MAX_QUOTE_LENGTH ? `${line.slice(0, half)}…${line.slice(-half)}` : line}”`;
  }

  private createPattern(query: Query): QueryPattern {
    const { entries } = query.send;
    const forms = getSentSql(this.model).filter((form) => form.query === query);
    const isRequired = forms.length === 0 || forms.some(({ statements }) => statements.some(getStatementKey));
    return {
      variants: query.variants.map((text) => text.flatMap((part) => (part.kind === "literal" ? part.text : []))),
      isRequired,
      repeats:
        entries.has("loop") ||
        entries.has("callback") ||
        [...this.model.identifiers].some((name) => isDeepSleepCall(name) || isDeepSleepCall(`ESP.${name}`)),
    };
  }
}
