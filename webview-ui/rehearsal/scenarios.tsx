import type { JSX } from "preact";
import type { RehearsalAction, RehearsalView, ScenarioRow } from "../../extension/src/editor/rehearsal/view";
import type { ViewProps } from "../shared/mount";
import { StatusIcon } from "../shared/status-icon";
import { RunChart } from "./run-chart";

export function Scenarios({ state, send }: ViewProps<RehearsalView, RehearsalAction>): JSX.Element {
  return (
    <>
      {state.groups.map(({ title, scenarios }) => (
        <section key={title} aria-label={title}>
          <h2>{title}</h2>
          <ul class="scenarios">
            {scenarios.map((scenario) => (
              <Scenario key={scenario.id} state={scenario} send={send} />
            ))}
          </ul>
        </section>
      ))}
    </>
  );
}

function Scenario({ state, send }: ViewProps<ScenarioRow, RehearsalAction>): JSX.Element {
  const { id, title, chart } = state;
  return (
    <li data-scenario={id} data-status={state.status}>
      <StatusIcon status={state.tone} label={state.status} />
      <div>
        {state.hasRun ? (
          <button
            type="button"
            class="link title"
            aria-expanded={chart !== undefined}
            onClick={() => send({ type: "select", id: chart ? undefined : id })}
          >
            {title}
          </button>
        ) : (
          <span class="muted title">{title}</span>
        )}{" "}
        <span class={state.hasRun ? "" : "muted"}>{state.message}</span>{" "}
        {state.readings && <span class="readings">{state.readings}</span>}
      </div>
      {chart && (
        <div class="run-chart">
          <RunChart chart={chart} />
          <div class="toolbar">
            <button type="button" class="secondary" onClick={() => send({ type: "replay", id })}>
              Replay
            </button>
          </div>
        </div>
      )}
    </li>
  );
}
