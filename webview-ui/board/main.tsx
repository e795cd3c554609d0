import type { JSX } from "preact";
import type { BoardAction, BoardView } from "../../extension/src/editor/board/view";
import { LocationLink } from "../shared/location-link";
import { mount, type ViewProps } from "../shared/mount";
import { Pins } from "../shared/pins";
import { Sensors } from "../shared/sensors";
import { SEVERITY_CLASSES } from "../shared/severity-classes";
import { MemoryPlot } from "./memory-plot";
import { SerialMonitor, Statements } from "./monitors";
import { StoredRows } from "./stored-rows";
import "./board.css";

function Board({ state, send }: ViewProps<BoardView, BoardAction>): JSX.Element {
  const { inputs } = state;
  return (
    <>
      <h1>
        {state.title} <span class="status">{state.status}</span>
      </h1>
      <p class="muted">{state.subtitle}</p>
      {state.modelNote && <p class="muted">{state.modelNote}</p>}
      <div class="toolbar">
        <button type="button" disabled={!state.canStop} onClick={() => send({ type: "stop" })}>
          Stop
        </button>
        <button type="button" class="secondary" onClick={() => send({ type: "restart" })}>
          Restart
        </button>
        <div class="switches">
          {state.switches.map(({ id, label, hint, isOn }) => (
            <label key={id} title={hint}>
              <input
                type="checkbox"
                checked={isOn}
                onChange={({ currentTarget }) => send({ type: "switch", id, isOn: currentTarget.checked })}
              />
              {label}
            </label>
          ))}
        </div>
      </div>
      {state.diagnostics.map(({ severity, message, location }, index) => (
        <p key={index} class={`notice ${SEVERITY_CLASSES[severity]}`}>
          {message} <LocationLink location={location} send={send} />
        </p>
      ))}
      {state.stored && <StoredRows {...state.stored} />}
      <MemoryPlot sram={state.sram} memory={state.memory} samples={state.samples} modelNote={state.modelNote} />
      <SerialMonitor state={state} send={send} />
      <Statements statements={state.statements} traffic={state.traffic} />
      {inputs && inputs.sensors.length > 0 && (
        <details>
          <summary class="part">Sensors</summary>
          <Sensors state={inputs} send={send} />
        </details>
      )}
      {inputs && (
        <details>
          <summary class="part">Inputs</summary>
          <Pins unsetLabel="open" hint="An open pin reads HIGH if its pull-up is enabled." state={inputs} send={send} />
        </details>
      )}
    </>
  );
}

mount(Board);
