import type { Query } from "../sketch/model";
import type { CheckContext } from "./checks/check-context";
import { evaluateRun, getCauseKey } from "./checks/evaluate-run";
import type { RehearsalDiagnostic, ScenarioResult } from "./report";
import {
  getIterations,
  isAccepted,
  type RunConfig,
  type RunTrace,
  type SendProfile,
  type Stimulus,
  type UserInputs,
} from "./run-types";
import type { ScenarioRunnerProcess } from "./runner/runner-process";
import type { Scenario } from "./scenario";
import { BASELINE, LONG_RUN } from "./scenarios";
import { hasStopped, listStatementKeys, measureSendProfile } from "./send-profile";
import type { SketchUnderTest } from "./sketch-under-test";
import { injectsFault } from "./steps";
import { listStimuli } from "./stimuli";

const BASELINE_FAILED = "Skipped: the baseline scenario (good-day) did not pass.";

interface Baseline {
  readonly stimulus: Stimulus;
  readonly trace: RunTrace;
}

/** Runs the scenarios of one sketch. The baseline and the long run come first, since they give its `SendProfile`. */
export class ScenarioSuite {
  /** The queries that any run has sent. */
  readonly reachedQueries = new Set<Query>();
  private readonly results = new Map<Scenario, ScenarioResult>();
  private readonly baselineCauses = new Set<string>();
  private baseline!: Baseline;
  private sendProfile: SendProfile | undefined;
  private hasRunLongScenario = false;

  private constructor(
    private readonly sketch: SketchUnderTest,
    private readonly runner: ScenarioRunnerProcess,
    private readonly userInputs: UserInputs,
  ) {}

  /** Runs the baseline scenario. */
  static async open(
    sketch: SketchUnderTest,
    runner: ScenarioRunnerProcess,
    userInputs: UserInputs,
  ): Promise<ScenarioSuite> {
    const suite = new ScenarioSuite(sketch, runner, userInputs);
    await suite.findBaseline();
    return suite;
  }

  get stimulus(): Stimulus {
    return this.baseline.stimulus;
  }

  get baselineDiagnostics(): readonly RehearsalDiagnostic[] {
    return this.results.get(BASELINE)?.diagnostics ?? [];
  }

  /** Whether the baseline run ended without a crash, and its last attempt at some statement was accepted. */
  get hasAcceptedStatement(): boolean {
    const { sent, outcome } = this.baseline.trace;
    const lastAttempts = listStatementKeys(sent).map((key) =>
      sent.findLast(({ statementKey }) => statementKey === key),
    );
    return !outcome.fault && lastAttempts.some((record) => record && isAccepted(record));
  }

  /** A replay always runs again, even after a failed baseline. */
  async run(scenario: Scenario, isReplay: boolean): Promise<ScenarioResult> {
    if (injectsFault(scenario.steps) && !this.hasRunLongScenario) await this.run(LONG_RUN, false);
    const earlier = this.results.get(scenario);
    if (earlier && !isReplay) return earlier;
    this.hasRunLongScenario ||= scenario === LONG_RUN;
    const { sketch, sendProfile } = this;
    const { id, group, title } = scenario;
    const skipReason =
      !this.hasAcceptedStatement && !isReplay
        ? BASELINE_FAILED
        : scenario.getSkipReason?.({ sketch, baseline: this.baseline.trace, sendProfile });
    if (skipReason) return { id, group, title, status: "skipped", message: skipReason, diagnostics: [] };
    const config = { ...this.createRunConfig(scenario, this.stimulus), isReplay };
    return this.evaluate(scenario, config, await this.execute(config));
  }

  /** Tries each stimulus until one makes the sketch send all its queries or crash, and otherwise keeps the best. */
  private async findBaseline(): Promise<void> {
    const { sketch } = this;
    const required = sketch.model.queries.filter((_, index) => sketch.patterns[index]?.isRequired);
    const findQueries = (records: RunTrace["sent"]): Set<Query> =>
      new Set(records.flatMap((record) => sketch.findSendingQueries(record)));
    let best: (Baseline & { readonly score: number }) | undefined;
    for (const stimulus of listStimuli(sketch, this.userInputs)) {
      const trace = await this.execute(this.createRunConfig(BASELINE, stimulus));
      const [attempted, accepted] = [findQueries(trace.sent), findQueries(trace.sent.filter(isAccepted))];
      const sendsAsExpected = measureSendProfile(trace) !== undefined || !sketch.sendsInLoop;
      const score = trace.outcome.fault
        ? Number.POSITIVE_INFINITY
        : attempted.size + accepted.size + Number(sendsAsExpected);
      if (!best || score > best.score) best = { stimulus, trace, score };
      const reached = stimulus.lines.length > 0 ? accepted : attempted;
      if (trace.outcome.fault || (sendsAsExpected && required.every((query) => reached.has(query)))) break;
    }
    this.baseline = best as Baseline;
    await this.evaluate(BASELINE, this.createRunConfig(BASELINE, this.stimulus), this.baseline.trace);
    this.sendProfile = measureSendProfile(this.baseline.trace);
  }

  private createRunConfig(scenario: Scenario, stimulus: Stimulus): RunConfig {
    const isBaseline = scenario === BASELINE;
    const sent = isBaseline ? [] : this.baseline.trace.sent;
    return {
      ...scenario.overrides,
      steps: scenario.steps,
      stimulus,
      lines: scenario.createSerialLines?.(this.sketch, stimulus),
      statementKeys: listStatementKeys(sent.filter(isAccepted)),
      sendProfile: isBaseline ? undefined : this.sendProfile,
      lastMs: sent.at(-1)?.ms ?? 0,
      isReplay: false,
    };
  }

  private async execute(config: RunConfig): Promise<RunTrace> {
    const trace = await this.runner.run(config);
    for (const query of trace.sent.flatMap((record) => this.sketch.findSendingQueries(record)))
      this.reachedQueries.add(query);
    return trace;
  }

  private async evaluate(scenario: Scenario, config: RunConfig, trace: RunTrace): Promise<ScenarioResult> {
    const { sketch, userInputs, sendProfile, baselineCauses } = this;
    const context: CheckContext = {
      sketch,
      config,
      trace,
      disruption: scenario.disruption,
      baseline: this.baseline.trace,
      hasSyntheticLines: !userInputs.lines?.length,
    };
    // The causes of a failed baseline make a replayed scenario fail too, so they are reported there.
    const omittedCauses = scenario === BASELINE || !this.hasAcceptedStatement ? new Set<string>() : baselineCauses;
    const result = await evaluateRun(scenario, context, omittedCauses);
    this.results.set(scenario, result);
    if (scenario === BASELINE)
      for (const diagnostic of result.diagnostics)
        if (diagnostic.severity !== "info") baselineCauses.add(getCauseKey(diagnostic));
    // A sketch that stops by itself would appear not to recover from a fault.
    if (
      scenario === LONG_RUN &&
      sendProfile &&
      !trace.outcome.fault &&
      hasStopped(getIterations(trace.sent, sendProfile.primaryStatement), trace.outcome.ms)
    )
      this.sendProfile = undefined;
    return result;
  }
}
