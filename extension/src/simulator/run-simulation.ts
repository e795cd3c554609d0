// The one way to run a compiled sketch. The command line, the editor's thread and the scenario runner all call it.

import type { Analysis } from "../analysis/analysis";
import { getSecrets } from "../sketch/secrets";
import { maskOutput, NO_SECRETS } from "../sql/mask";
import type { BoardStatus } from "./board-thread";
import type { EngineMetrics, Program } from "./engine";
import type { ConnectionInterceptor } from "./network/tcp";
import { RunLog } from "./run-log";
import { createRoute } from "./sketch-target";
import type { BoardEvent, RunOutcome, ServerEndpoint } from "./types";
import { type BoardSetup, VirtualBoard } from "./virtual-board";

const STATUS_INTERVAL_MS = 200;

export interface SimulationHooks {
  /** Aborting stops the board. The run still resolves with its result. */
  readonly signal?: AbortSignal;
  readonly interceptor?: ConnectionInterceptor;
  /** Called at board time 0, before the first instruction. */
  onPowerOn?(board: VirtualBoard): void;
  /** Serial text in an event is not masked. */
  onEvent?(event: BoardEvent): void;
  /** Called every `STATUS_INTERVAL_MS` of real time and once after the run, with secrets masked. */
  onStatus?(status: BoardStatus): void;
}

/** `record.serial` is not masked. */
export interface SimulationResult extends BoardStatus {
  readonly metrics: EngineMetrics;
}

/** Routes the sketch's connect calls to `server`. Without `server`, every connection is refused. */
export function createBoardSetup(analysis: Analysis, program: Program, server: ServerEndpoint | undefined): BoardSetup {
  return { program, route: server && createRoute(analysis.model, server), secrets: getSecrets(analysis) };
}

/** Resolves when the run has ended and its sockets are closed. */
export async function runSimulation(setup: BoardSetup, hooks: SimulationHooks): Promise<SimulationResult> {
  const { signal, onStatus } = hooks;
  signal?.throwIfAborted();
  const log = new RunLog();
  const handleEvent = (event: BoardEvent): void => {
    log.add(event);
    hooks.onEvent?.(event);
  };
  const board = new VirtualBoard(setup, handleEvent, hooks.interceptor);
  const reportStatus = (outcome: RunOutcome): void => {
    const { record } = log;
    onStatus?.({ outcome, record: { ...record, serial: maskOutput(record.serial, setup.secrets ?? NO_SECRETS) } });
  };
  const stop = (): void => board.stop();
  hooks.onPowerOn?.(board);
  signal?.addEventListener("abort", stop);
  const timer = onStatus && setInterval(() => reportStatus(board.outcome), STATUS_INTERVAL_MS);
  const outcome = await board.run().finally(() => {
    clearInterval(timer);
    signal?.removeEventListener("abort", stop);
  });
  reportStatus(outcome);
  return { outcome, record: log.record, metrics: board.metrics };
}
