import { Fragment, type JSX } from "preact";
import type { InputAction, InputsView } from "../../extension/src/editor/board/input-state";
import type { ViewProps } from "./mount";
import { RejectionNotice, ValueInput } from "./value-input";

export function Sensors({ state, send }: ViewProps<InputsView, InputAction>): JSX.Element {
  const { ownerKey, sensors, rejection } = state;
  return (
    <>
      <p class="muted">The values that the simulated sensors return. An empty field shows the default value.</p>
      <div class="sensors">
        {sensors.map(({ name, unit, defaultText, text, fails }) => (
          <Fragment key={`${ownerKey} ${name}`}>
            <label for={`sensor-${name}`}>{name}</label>
            <ValueInput
              id={`sensor-${name}`}
              placeholder={defaultText}
              disabled={fails}
              text={text}
              rejectionId={rejection?.name === name ? rejection.id : undefined}
              onCommit={(typed) => send({ type: "sensor", name, text: typed })}
            />
            <span class="muted">{unit}</span>
            <label>
              <input
                type="checkbox"
                aria-label={`${name} fails`}
                checked={fails}
                onChange={({ currentTarget }) => send({ type: "sensor-failure", name, fails: currentTarget.checked })}
              />
              Fails
            </label>
          </Fragment>
        ))}
      </div>
      <RejectionNotice rejection={rejection} fields={sensors} />
    </>
  );
}
