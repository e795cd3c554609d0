import type { JSX } from "preact";
import type { MemoryAction, MemoryView } from "../../extension/src/language-service/memory/view";
import { mount, type ViewProps } from "../shared/mount";
import { Boards, Queries, Savings } from "./lists";
import { Bar, Owners } from "./owners";
import { STATUS_CLASSES } from "./parts";
import "./memory.css";

function Memory({ state, send }: ViewProps<MemoryView, MemoryAction>): JSX.Element {
  const { sketch, target, verdict, summary, notes } = state;
  return (
    <>
      <h1>Memory of {sketch}</h1>
      <p class="muted">{target}</p>
      <p class={`notice ${STATUS_CLASSES[verdict.status]}`} role="status">
        <strong>{verdict.brief}.</strong> {verdict.message}
      </p>
      <Bar state={state} />
      <Owners state={state} send={send} />
      <Savings state={state} send={send} />
      <h2>About the figures</h2>
      {[summary, ...notes].map((note) => (
        <p class="muted" key={note}>
          {note}
        </p>
      ))}
      <div class="toolbar">
        <button type="button" class="secondary" onClick={() => send({ kind: "command", command: "compile" })}>
          Compile for Exact Globals
        </button>
        <button type="button" class="secondary" onClick={() => send({ kind: "command", command: "selectBoard" })}>
          Select Board
        </button>
        <button type="button" class="link" onClick={() => send({ kind: "manual" })}>
          How this is estimated
        </button>
      </div>
      <Queries state={state} send={send} />
      <Boards state={state} />
    </>
  );
}

mount(Memory);
