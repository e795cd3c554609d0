import * as vscode from "vscode";
import { InputError } from "../../base/input-error";
import { formatAddress } from "../../server/address";
import type { SampleChoice } from "../../server/query/fill-query";
import { restorePasswords } from "../../server/query/restore-passwords";
import type { QueryCase, QueryResult } from "../../server/query/test-query";
import type { ConnectionOptions } from "../../server/target";
import type { ConnectCall, Query } from "../../sketch/model";
import { getSecrets } from "../../sketch/secrets";
import { type OpenSketch, revealSpan } from "../open-sketch";
import { Panel } from "../panel";
import { chooseDatabase, type DatabaseKind } from "../sandbox/choose-database";
import type { QuerySandbox, QueryTarget } from "../sandbox/query-sandbox";
import type { Services } from "../services";
import { requireTrust } from "../trust";
import { findMatchingCall } from "./choose-call";
import { chooseConnectionOptions, hasConfirmedServer } from "./connection-options";
import { LatestTaskRunner } from "./latest-task-runner";
import { createResultView, formatCardTitle, type QueryAction, type QueryState, summarizeResults } from "./query-view";

interface QueryCard {
  readonly queryCase: QueryCase;
  /** Undefined in the sandbox. */
  connectionOptions: ConnectionOptions | undefined;
  result?: QueryResult;
  revision: number;
}

/** One test of `sketch` as it was at the start. A card always runs that version, regardless of later edits. */
interface QueryTest {
  readonly sketch: OpenSketch;
  readonly database: DatabaseKind;
  readonly cards: readonly QueryCard[];
}

const DATABASE_PROMPT = {
  title: "Test Query",
  effect: "With the sketch's own login and privileges. Your data is not changed.",
};
const IN_SANDBOX = "In the sandbox, which checks no login or privileges";
const MAX_CONFIRMATION_CHARACTERS = 1500;
const STOPPED_BY_CLOSING =
  "Closing the panel stopped the statement that you confirmed. Changes that it had already committed remain, so check the data.";

/** The Test Query and Test All Queries commands and their panel. */
export class QueryPanel {
  private readonly panel: Panel<QueryState, QueryAction>;
  private readonly runner = new LatestTaskRunner();
  private lastTest: QueryTest | undefined;
  private sandbox: QuerySandbox | undefined;
  private revisionCount = 0;
  private isCommitting = false;
  private isPrompting = false;

  constructor(private readonly services: Services) {
    this.panel = new Panel(services, {
      name: "query",
      title: "Test Query",
      onAction: (action) => this.lastTest && this.handleAction(this.lastTest, action),
      onClose: () => {
        if (this.isCommitting) void vscode.window.showWarningMessage(STOPPED_BY_CLOSING);
        this.runner.cancel();
        this.sandbox?.close();
        this.lastTest = undefined;
      },
    });
  }

  async runTest(sketch: OpenSketch, queries: readonly Query[], requestedDatabase?: DatabaseKind): Promise<void> {
    requireTrust("Connecting to a server");
    const database =
      requestedDatabase ?? (await this.promptExclusively(() => this.resolveDatabase(sketch, queries[0]?.connect)));
    const cards = queries.flatMap((query) =>
      query.variants.map(
        (text): QueryCard => ({ queryCase: { query, text }, connectionOptions: undefined, revision: 0 }),
      ),
    );
    const test = { sketch, database, cards };
    await this.promptExclusively(() => this.resolveConnectionOptions(test, cards));
    this.assertNotCommitting();
    this.lastTest = test;
    const state = createQueryState(test, "Starting");
    this.panel.trackSketch(sketch, "Test Again");
    this.panel.show(state, state.title);
    await this.runCards(test, cards, {});
  }

  /** Drops an action that arrives while another one's prompt may be open, such as the second click of a double click. */
  private async promptExclusively<T>(prompt: () => Promise<T>): Promise<T> {
    if (this.isPrompting) throw new vscode.CancellationError();
    this.isPrompting = true;
    try {
      return await prompt();
    } finally {
      this.isPrompting = false;
    }
  }

  /** Called for every action, since the saved logins and confirmed servers may have been forgotten in any window. */
  private async resolveConnectionOptions({ sketch, database }: QueryTest, cards: readonly QueryCard[]): Promise<void> {
    if (database === "sandbox") return;
    const optionsByConnect = new Map<ConnectCall | undefined, ConnectionOptions>();
    for (const card of cards) {
      const { connect } = card.queryCase.query;
      card.connectionOptions =
        optionsByConnect.get(connect) ?? (await chooseConnectionOptions(this.services, { sketch, connect }));
      optionsByConnect.set(connect, card.connectionOptions);
    }
  }

  /**
   * An open panel keeps using the sandbox. A confirmed server is used without a prompt; the panel has a button to
   * switch.
   */
  private async resolveDatabase(sketch: OpenSketch, connect: ConnectCall | undefined): Promise<DatabaseKind> {
    if (this.lastTest?.database === "sandbox" && this.lastTest.sketch.uri.fsPath === sketch.uri.fsPath)
      return "sandbox";
    const origin = { sketch, connect };
    return hasConfirmedServer(this.services, origin)
      ? "server"
      : chooseDatabase(this.services, origin, DATABASE_PROMPT);
  }

  private async getQueryTarget(
    test: QueryTest,
    { connectionOptions }: QueryCard,
    signal: AbortSignal,
  ): Promise<QueryTarget> {
    if (connectionOptions) return { connectionOptions, explainSandboxLimit: (result) => result };
    this.panel.update(createQueryState(test, "Preparing the sandbox"));
    const { QuerySandbox } = await import("../sandbox/query-sandbox");
    signal.throwIfAborted();
    this.sandbox ??= new QuerySandbox();
    return this.sandbox.connect(test.sketch, signal);
  }

  /** A new test cancels the previous one, which must not happen implicitly to a confirmed statement. */
  private assertNotCommitting(): void {
    if (this.isCommitting)
      throw new InputError(
        "The statement that you confirmed is still running. Wait for it, or cancel it in the panel.",
      );
  }

  private async runCards(
    test: QueryTest,
    cards: readonly QueryCard[],
    choice: SampleChoice & { commit?: boolean },
  ): Promise<void> {
    this.assertNotCommitting();
    this.isCommitting = choice.commit === true && test.database === "server";
    const { sketch } = test;
    const { analysis, settings } = sketch;
    await this.runner.run(
      async (signal) => {
        const { createQueryTester } = await import("../../server/query/test-query");
        const limits = { rowLimit: settings.queryRowLimit, seconds: settings.queryTimeLimit };
        const tester = createQueryTester(analysis, { ...choice, ...limits, signal });
        for (const card of cards) {
          signal.throwIfAborted();
          const { connectionOptions, explainSandboxLimit } = await this.getQueryTarget(test, card, signal);
          this.panel.update(
            createQueryState(
              test,
              `${choice.commit ? "Committing" : "Testing"} ${formatCardTitle(sketch, card.queryCase)}`,
            ),
          );
          const result = explainSandboxLimit(await tester(connectionOptions, card.queryCase));
          Object.assign(card, { result, revision: ++this.revisionCount });
          const outcome = result.error ? `error ${result.error.errno ?? ""}` : result.mode;
          this.services.log.info(`Test Query at ${formatCardTitle(sketch, card.queryCase)}: ${outcome}`);
          // A sandbox result adds nothing to what the schema says about the columns.
          if (result.learned && card.connectionOptions)
            this.services.sketches.recordQueryResults(sketch, [result.learned]);
        }
      },
      (cancelled) => {
        this.isCommitting = false;
        const state = createQueryState(test, undefined);
        const commitNote = choice.commit ? " Changes that were already committed remain." : "";
        this.panel.update(cancelled ? { ...state, summary: `Cancelled.${commitNote}` } : state);
      },
    );
  }

  private async handleAction(test: QueryTest, action: QueryAction): Promise<void> {
    if (action.kind === "cancel") return this.runner.cancel();
    if (action.kind === "again") return this.repeatTest(test, test.database);
    if (action.kind === "switch") return this.repeatTest(test, test.database === "sandbox" ? "server" : "sandbox");
    if (!("card" in action)) {
      const span = test.cards[0]?.queryCase.query.connect?.span;
      return vscode.commands.executeCommand("arduinoMysql.testConnection", test.sketch.uri, span);
    }
    const card = test.cards[action.card];
    if (!card) return;
    switch (action.kind) {
      case "reveal":
        return revealSpan(test.sketch, card.queryCase.query.span);
      case "reveal-error":
        return revealSpan(test.sketch, card.result?.errorSpan ?? card.queryCase.query.span);
    }
    const secrets = getSecrets(test.sketch.analysis);
    const values =
      "values" in action && card.result ? restorePasswords(action.values, card.result, secrets) : undefined;
    await this.promptExclusively(() => this.resolveConnectionOptions(test, [card]));
    if (action.kind !== "commit") return this.runCards(test, [card], { values, widest: action.kind === "widest" });
    if (await this.promptExclusively(() => this.confirmCommit(test, card, values)))
      await this.runCards(test, [card], { values, commit: true });
  }

  private async confirmCommit(test: QueryTest, card: QueryCard, values: SampleChoice["values"]): Promise<boolean> {
    this.assertNotCommitting();
    // The confirmation must show the exact statement that will run, so edited values are tested first.
    if (Object.entries(card.result?.sentValues ?? {}).some(([name, value]) => value !== values?.[name])) {
      const { revision } = card;
      await this.runCards(test, [card], { values });
      if (card.revision === revision) return false;
    }
    if (!card.result?.ok) return false;
    if (!card.connectionOptions) return true;
    const { sql } = card.result;
    const shown = sql.length > MAX_CONFIRMATION_CHARACTERS ? `${sql.slice(0, MAX_CONFIRMATION_CHARACTERS)}…` : sql;
    const question = `Run and commit this statement on ${formatAddress(card.connectionOptions.address)}? It cannot be undone.`;
    const choice = await vscode.window.showWarningMessage(question, { modal: true, detail: shown }, "Run and Commit");
    return choice !== undefined;
  }

  private async repeatTest({ sketch, cards }: QueryTest, database: DatabaseKind): Promise<void> {
    const currentSketch = await this.services.sketches.require(sketch.uri);
    const getQueries = ({ analysis }: OpenSketch): readonly Query[] => analysis.model.queries;
    const queryCase = [...new Set(cards.map((card) => card.queryCase.query))];
    const wasAll = queryCase.length === getQueries(sketch).length;
    const queries = wasAll
      ? getQueries(currentSketch)
      : queryCase.flatMap((query) => findMatchingCall(sketch, currentSketch, getQueries, query) ?? []);
    if (queries.length === 0)
      throw new InputError("That query is no longer in the sketch. Use Test Query above another.");
    await this.runTest(currentSketch, queries, database);
  }
}

function createQueryState({ sketch, database, cards }: QueryTest, progress: string | undefined): QueryState {
  const logins = new Set(
    cards.map(({ connectionOptions }) =>
      connectionOptions ? `${connectionOptions.login.user} on ${formatAddress(connectionOptions.address)}` : IN_SANDBOX,
    ),
  );
  return {
    title: cards.length > 1 ? "Test Queries" : "Test Query",
    subtitle: [...logins, sketch.analysis.model.library.name].join(" · "),
    isSandbox: database === "sandbox",
    progress,
    summary: cards.length > 1 && !progress ? summarizeResults(cards.map(({ result }) => result)) : undefined,
    cards: cards.map(({ queryCase, result, revision }) => ({
      title: formatCardTitle(sketch, queryCase),
      revision,
      result: result && createResultView(sketch, queryCase, result),
    })),
  };
}
