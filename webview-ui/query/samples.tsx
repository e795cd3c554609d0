import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { QueryAction, ResultView } from "../../extension/src/editor/server/query-view";

interface Props {
  readonly result: ResultView;
  readonly revision: number;
  readonly card: number;
  readonly isSandbox: boolean;
  readonly send: (action: QueryAction) => void;
}

/** The values for a query's placeholders, and the buttons that run the query with them. */
export function Samples({
  result: { samples, canCommit },
  revision,
  card,
  isSandbox,
  send,
}: Props): JSX.Element | null {
  const [edited, setEdited] = useState({ revision, values: {} as Record<string, string> });
  if (samples.length === 0 && !canCommit) return null;
  const edits = edited.revision === revision ? edited.values : {};
  const values = { ...Object.fromEntries(samples.map(({ name, value }) => [name, value ?? ""])), ...edits };
  const run = (event: Event): void => {
    event.preventDefault();
    send({ kind: "run", card, values });
  };
  const renderSecondaryButton = (label: string, action: QueryAction): JSX.Element => (
    <button type="button" class="secondary" onClick={() => send(action)}>
      {label}
    </button>
  );
  return (
    <form onSubmit={run}>
      <div class="samples">
        {samples.map(({ name, type }) => (
          <label key={name}>
            <span>
              <code>{name}</code> <span class="muted">{type}</span>
            </span>
            <input
              value={values[name]}
              spellcheck={false}
              onInput={({ currentTarget }) =>
                setEdited({ revision, values: { ...edits, [name]: currentTarget.value } })
              }
            />
          </label>
        ))}
      </div>
      <div class="toolbar">
        {samples.length > 0 && (
          <>
            <button type="submit">Try These Values</button>
            {renderSecondaryButton("Widest Values", { kind: "widest", card })}
            {renderSecondaryButton("Typical Values", { kind: "typical", card })}
          </>
        )}
        {canCommit &&
          renderSecondaryButton(isSandbox ? "Commit in Sandbox" : "Run and Commit…", { kind: "commit", card, values })}
      </div>
    </form>
  );
}
