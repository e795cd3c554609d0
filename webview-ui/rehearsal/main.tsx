import type { JSX } from "preact";
import type { DiagnosticView, RehearsalAction, RehearsalView } from "../../extension/src/editor/rehearsal/view";
import { LocationLink } from "../shared/location-link";
import { mount, type ViewProps } from "../shared/mount";
import { Pins } from "../shared/pins";
import { Sensors } from "../shared/sensors";
import { SEVERITY_CLASSES } from "../shared/severity-classes";
import { Scenarios } from "./scenarios";
import "./rehearsal.css";

type Props<State> = ViewProps<State, RehearsalAction>;

function Rehearsal({ state, send }: Props<RehearsalView>): JSX.Element {
  const { verdict, isRunning, progress } = state;
  return (
    <>
      <h1>{state.title}</h1>
      <p class="muted">{state.subtitle}</p>
      <div role="status" class={`notice verdict ${verdict.tone}`}>
        <strong>{verdict.label}</strong>
        <div>{verdict.message}</div>
      </div>
      <div class="toolbar">
        <button type="button" onClick={() => send({ type: isRunning ? "cancel" : "again" })}>
          {isRunning ? "Cancel" : "Rehearse Again"}
        </button>
        {verdict.tone === "pass" && (
          <button type="button" class="secondary" onClick={() => send({ type: "test-connection" })}>
            Test Connection
          </button>
        )}
        {progress && (
          <span class="progress">
            <progress aria-label="Scenarios completed" value={progress.done} max={progress.total} />
            {progress.done} of {progress.total}
          </span>
        )}
        <button type="button" class="link" onClick={() => send({ type: "help" })}>
          Help
        </button>
      </div>
      <Inputs state={state} send={send} />
      {state.diagnostics.length > 0 && <h2>Findings</h2>}
      {state.diagnostics.map((diagnostic, index) => (
        <DiagnosticNotice key={index} state={diagnostic} send={send} />
      ))}
      <Scenarios state={state} send={send} />
      {state.notes.length > 0 && <h2>Notes</h2>}
      {state.notes.map((note) => (
        <p key={note} class="muted">
          {note}
        </p>
      ))}
    </>
  );
}

function DiagnosticNotice({
  state: { severity, message, location, seenIn, replay },
  send,
}: Props<DiagnosticView>): JSX.Element {
  return (
    <div class={`notice finding ${SEVERITY_CLASSES[severity]}`}>
      {message} <LocationLink location={location} send={send} />
      {replay && (
        <div class="toolbar">
          <button
            type="button"
            class="secondary"
            aria-label={`Replay ${replay.title}`}
            onClick={() => send({ type: "replay", id: replay.id })}
          >
            Replay
          </button>
          <span class="muted">{seenIn}</span>
        </div>
      )}
    </div>
  );
}

function Inputs({ state: { inputs, lines, inputsSummary }, send }: Props<RehearsalView>): JSX.Element {
  return (
    <details>
      <summary class="part">
        Inputs <span class="muted given">{inputsSummary}</span>
      </summary>
      <p>Enter the inputs that the sketch waits for before it sends a query, then click Rehearse Again.</p>
      <label class="lines">
        Lines for the serial port, sent one after another
        {/* Not bound to the state, which arrives while the user types. */}
        <textarea
          key={inputs.ownerKey}
          rows={2}
          spellcheck={false}
          defaultValue={lines}
          onInput={({ currentTarget }) => send({ type: "lines", text: currentTarget.value })}
        />
      </label>
      {inputs.sensors.length > 0 && <Sensors state={inputs} send={send} />}
      <Pins unsetLabel="auto" hint="The rehearsal sets the pins that you leave on auto." state={inputs} send={send} />
    </details>
  );
}

mount(Rehearsal);
