import { ERRNO } from "../../protocol/errno";
import type { ErrorResult, Sandbox, StatementHooks, StatementRequest } from "../../sandbox/contract";
import type { BoardStatus } from "../../simulator/board-thread";
import { findPrimaryStatement } from "../../simulator/network/statement-kinds";
import { runSimulation } from "../../simulator/run-simulation";
import type { Sensor } from "../../simulator/stubs/sensors";
import type { BoardEvent, Leak, ServerEndpoint } from "../../simulator/types";
import type { BoardSetup, VirtualBoard } from "../../simulator/virtual-board";
import { parseStatements, type Statement } from "../../sql/statement";
import type { RunConfig, RunTrace, UserInputs } from "../run-types";
import { getStatementKey, type QueryPattern } from "../statement-key";
import { injectsFault } from "../steps";
import { InputDriver } from "./input-driver";
import { NetworkFaultInjector } from "./network-fault-injector";
import type { RunContext } from "./run-context";
import { runSteps } from "./run-steps";
import { Seeder, type TableFacts } from "./seeding";
import { StatementLog } from "./statement-log";
import { StepScheduler } from "./step-scheduler";

/** Long enough that every reply takes the same board time, however slow the sandbox is. */
const REPLY_TIMEOUT_MS = 60_000;
const [STATEMENT_WORK_MS, CONNECT_WORK_MS] = [2, 1];
const INJECTED_ERROR: ErrorResult = {
  kind: "error",
  errno: ERRNO.lockWaitTimeout,
  message: "Lock wait timeout exceeded; try restarting transaction",
};

/** The settings that are constant over all runs of a sketch. */
export interface SimulationConfig {
  /** Each run replaces `route.server` with its own listener. */
  readonly board: BoardSetup & { readonly epochMs: number };
  readonly sensors: readonly Sensor[];
  readonly userInputs: UserInputs;
  readonly patterns: readonly QueryPattern[];
  readonly tables: TableFacts;
}

export interface RunProgress {
  /** The events since the previous progress report, without memory samples. */
  readonly events: readonly BoardEvent[];
  readonly status: BoardStatus;
}

/** Runs one `RunConfig` on a new board, against a sandbox in its initial state. */
export class ScenarioRun {
  private readonly pendingEvents: BoardEvent[] = [];
  private readonly restartsMs: number[] = [];
  private readonly seeder: Seeder;
  private readonly statementLog: StatementLog;
  /** Both are set at power-on, which precedes every event and statement. */
  private context!: RunContext;
  private scheduler!: StepScheduler;
  private leak: Leak | undefined;
  /** Aborted, with the error as its reason, when the sandbox's server exits. */
  private readonly sandboxFailure = new AbortController();

  constructor(
    private readonly simulation: SimulationConfig,
    private readonly sandbox: Sandbox,
    private readonly config: RunConfig,
  ) {
    this.seeder = new Seeder(sandbox, simulation.tables, config.data ?? "typical");
    this.statementLog = new StatementLog(sandbox, simulation.patterns);
  }

  /** `onProgress` is called only for a replay. */
  async run(signal: AbortSignal, onProgress: (progress: RunProgress) => void): Promise<RunTrace> {
    const { sandbox, config, statementLog, simulation, sandboxFailure } = this;
    await this.seeder.prepare();
    // Without rows in the schema, every foreign key check would fail.
    const checksForeignKeys = simulation.tables.withRows.length > 0 && config.data === undefined;
    const listener = await sandbox.listen({ login: config.login, checksForeignKeys, hooks: this.createHooks() });
    const { outcome, record, metrics } = await runSimulation(this.createBoardSetup(listener), {
      signal: AbortSignal.any([signal, sandboxFailure.signal]),
      interceptor: (client, connectServer) => this.context.faultInjector.connect(client, connectServer),
      onPowerOn: (board) => this.startSteps(board),
      onEvent: (event) => this.handleEvent(event),
      onStatus: config.isReplay ? (status) => onProgress({ events: this.pendingEvents.splice(0), status }) : undefined,
    }).finally(() => listener.close());
    sandboxFailure.signal.throwIfAborted();
    const { trials, faultIntervals, shortenings } = this.context;
    return {
      outcome,
      trials,
      sent: statementLog.sent,
      serial: record.serial,
      notices: record.notices,
      leak: this.leak,
      restartsMs: this.restartsMs,
      storedRows: await statementLog.countRows(outcome.ms),
      storedValues: config.data === "special-characters" ? await statementLog.sampleStoredValues() : [],
      plot: {
        endMs: outcome.ms,
        freeMemory: record.samples.map(({ ms, free }) => ({ ms, value: Math.max(0, free) })),
        storedRows: statementLog.storedRows,
        faults: faultIntervals.map((interval) => ({ ...interval, toMs: Math.min(interval.toMs, outcome.ms) })),
      },
      lastPassMs: metrics.lastPassMs,
      maxLoopMs: metrics.maxLoopMs,
      shortening: shortenings[0],
    };
  }

  private createBoardSetup(server: ServerEndpoint): BoardSetup {
    const { config } = this;
    const { board } = this.simulation;
    return {
      ...board,
      route: board.route && { ...board.route, server },
      fastForwardsIdleTime: true,
      replyTimeoutMs: REPLY_TIMEOUT_MS,
      controls: { link: { splitBytes: config.splitBytes ?? 0 } },
      // The library may request more memory than is free, and handle the failure.
      continuesOnFullHeap: config.data !== undefined || config.login !== undefined,
    };
  }

  private startSteps(board: VirtualBoard): void {
    const { config, statementLog } = this;
    const { userInputs, sensors, patterns } = this.simulation;
    const faultInjector = new NetworkFaultInjector(board.clock, () => this.scheduler.check());
    const getWorkMs = (): number =>
      board.metrics.workMs +
      statementLog.sent.length * STATEMENT_WORK_MS +
      faultInjector.connectAttempts * CONNECT_WORK_MS;
    this.context = {
      ...{ config, board, faultInjector, statementLog, getWorkMs },
      ...{ statementKeysToReject: new Set(), trials: [], faultIntervals: [], shortenings: [] },
      inputs: new InputDriver(board, config, userInputs, sensors),
      hasRepeatingQuery: patterns.some(({ repeats }) => repeats),
    };
    this.scheduler = new StepScheduler(runSteps(this.context), board.clock, getWorkMs, () => board.stop());
    this.scheduler.start();
  }

  private handleEvent(event: BoardEvent): void {
    if (event.type === "notice" && event.notice.kind === "restart") this.restartsMs.push(event.notice.ms);
    if (event.type === "memory") this.scheduler.check();
    else if (this.config.isReplay) this.pendingEvents.push(event);
  }

  /** The simulation clock is held while these hooks run. */
  private createHooks(): StatementHooks {
    const { statementLog, seeder, config } = this;
    // The sandbox may read the time before power-on.
    const getBoardMs = (): number => this.context?.board.clock.ms ?? 0;
    const now = (): number => this.simulation.board.epochMs + getBoardMs();
    let statement: Statement | undefined;
    /** Has the database that is in effect for `statement`. */
    let request: StatementRequest;
    return {
      now,
      onServerExit: (error) => this.sandboxFailure.abort(error),
      before: async ({ sql, database }): Promise<ErrorResult | undefined> => {
        const statements = parseStatements(sql);
        statement = findPrimaryStatement(statements);
        const earlier = statements.filter(({ start }) => start < (statement?.start ?? 0));
        request = { sql, database: earlier.findLast(({ usedDatabase }) => usedDatabase)?.usedDatabase ?? database };
        const { statementKeysToReject, faultIntervals } = this.context;
        if (statementKeysToReject.delete(getStatementKey(statement) ?? "")) {
          await statementLog.add(getBoardMs(), request, statement, INJECTED_ERROR, true);
          faultIntervals.push({
            fromMs: getBoardMs(),
            toMs: getBoardMs(),
            label: `The server refuses one ${statement?.verb}`,
          });
          return INJECTED_ERROR;
        }
        await seeder.before(request, statement, now());
        await statementLog.before(request, statement);
        return undefined;
      },
      after: async (_, result): Promise<void> => {
        if (result === INJECTED_ERROR) return;
        const { statementKey } = await statementLog.add(getBoardMs(), request, statement, result, false);
        const { board, inputs } = this.context;
        if (injectsFault(config.steps)) this.leak = board.outcome.leak ?? this.leak;
        if (statementKey) inputs.onIteration();
        this.scheduler.check();
      },
    };
  }
}
