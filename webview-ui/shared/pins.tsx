import type { JSX } from "preact";
import type { InputAction, InputsView } from "../../extension/src/editor/board/input-state";
import type { ViewProps } from "./mount";
import { RejectionNotice, ValueInput } from "./value-input";

interface Props extends ViewProps<InputsView, InputAction> {
  /** The label for a pin without a value. `hint` explains how such a pin behaves. */
  readonly unsetLabel: string;
  readonly hint: string;
}

export function Pins({ state, send, unsetLabel, hint }: Props): JSX.Element {
  return (
    <>
      <p class="muted">For an analog pin, enter the value that analogRead() returns. {hint}</p>
      <div class="pins">
        {state.pins.map(({ name, alias, max, value }) => {
          const setPin = (text: string): void => send({ type: "pin", name, text });
          return (
            <label key={`${state.ownerKey} ${name}`} for={`pin-${name}`}>
              <span title={alias && `GPIO ${name}`}>{alias?.startsWith("D") ? alias : name}</span>
              {max > 1 ? (
                <ValueInput
                  id={`pin-${name}`}
                  placeholder={unsetLabel}
                  text={String(value ?? "")}
                  rejectionId={state.rejection?.name === name ? state.rejection.id : undefined}
                  onCommit={setPin}
                />
              ) : (
                <select id={`pin-${name}`} onChange={({ currentTarget }) => setPin(currentTarget.value)}>
                  <option value="">{unsetLabel}</option>
                  <option value="0" selected={value === 0}>
                    LOW
                  </option>
                  <option value="1" selected={value === 1}>
                    HIGH
                  </option>
                </select>
              )}
            </label>
          );
        })}
      </div>
      <RejectionNotice rejection={state.rejection} fields={state.pins} />
    </>
  );
}
