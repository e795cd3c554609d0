import type { JSX } from "preact";
import type { CardView, QueryAction, QueryState } from "../../extension/src/editor/server/query-view";
import { mount, type ViewProps } from "../shared/mount";
import { Rows } from "./rows";
import { Samples } from "./samples";
import "./query.css";

function QueryView({ state, send }: ViewProps<QueryState, QueryAction>): JSX.Element {
  const { progress } = state;
  return (
    <>
      <h1>{state.title}</h1>
      <p class="muted">{state.subtitle}</p>
      <div class="toolbar">
        <button type="button" onClick={() => send({ kind: progress ? "cancel" : "again" })}>
          {progress ? "Cancel" : "Test Again"}
        </button>
        {!state.isSandbox && (
          <button type="button" class="secondary" onClick={() => send({ kind: "test-connection" })}>
            Test Connection
          </button>
        )}
        <button type="button" class="secondary" onClick={() => send({ kind: "switch" })}>
          {state.isSandbox ? "Test on Your Server" : "Test in Sandbox"}
        </button>
        <span role="status">{progress ? `${progress}…` : state.summary}</span>
      </div>
      {state.cards.map((card, index) => (
        <Card key={index} card={card} index={index} isSandbox={state.isSandbox} send={send} />
      ))}
    </>
  );
}

function Card({
  card,
  index,
  isSandbox,
  send,
}: {
  card: CardView;
  index: number;
  isSandbox: boolean;
  send: (action: QueryAction) => void;
}): JSX.Element {
  const { result } = card;
  return (
    <section data-status={result?.status}>
      <h2>
        <button type="button" class="link" onClick={() => send({ kind: "reveal", card: index })}>
          {card.title}
        </button>
      </h2>
      {result ? (
        <>
          <pre>
            {result.sql[0]}
            {result.sql[1] && <mark>{result.sql[1]}</mark>}
            {result.sql[2]}
          </pre>
          <p class="muted">{result.facts}</p>
          <div aria-live="polite">
            <p class={`notice ${result.messageStatus}`}>
              {result.message}{" "}
              {result.errorLocation && (
                <button type="button" class="link" onClick={() => send({ kind: "reveal-error", card: index })}>
                  {result.errorLocation}
                </button>
              )}
            </p>
            {result.notes.map(({ status, text }, itemIndex) => (
              <p key={itemIndex} class={`notice ${status}`}>
                {text}
              </p>
            ))}
          </div>
          <Samples result={result} revision={card.revision} card={index} isSandbox={isSandbox} send={send} />
          {result.tables.map((table, itemIndex) => (
            <Rows key={itemIndex} table={table} />
          ))}
        </>
      ) : (
        <p class="muted">Not tested yet.</p>
      )}
    </section>
  );
}

// The first click of a double click may already have finished a commit, or have turned the button into Cancel.
document.addEventListener(
  "click",
  (event) => {
    if (event.detail < 2 || !(event.target instanceof HTMLButtonElement)) return;
    event.preventDefault();
    event.stopPropagation();
  },
  { capture: true },
);

mount(QueryView);
