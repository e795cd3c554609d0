import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { CheckView, ConnectionAction, ConnectionState } from "../../extension/src/editor/server/connection-view";
import { mount, type ViewProps } from "../shared/mount";
import { StatusIcon } from "../shared/status-icon";
import "./connection.css";

type Send = (action: ConnectionAction) => void;

const STATUS_LABELS = { pass: "passed", warn: "warning", fail: "failed", skip: "skipped" };

function ConnectionView({ state, send }: ViewProps<ConnectionState, ConnectionAction>): JSX.Element {
  const { progress, summary } = state;
  const renderLink = (kind: "change-login" | "admin-login" | "board-address" | "help", label: string): JSX.Element => (
    <button type="button" class="link" onClick={() => send({ kind })}>
      {label}
    </button>
  );
  return (
    <>
      <h1>Test Connection</h1>
      <p class="muted">{state.subtitle}</p>
      <p role="status" class={`notice ${summary?.status ?? ""}`}>
        {progress ? `${progress}…` : summary?.text}{" "}
        {summary?.checkId && (
          <button type="button" class="link" onClick={() => document.getElementById(summary.checkId ?? "")?.focus()}>
            Go to the check
          </button>
        )}
      </p>
      <div class="toolbar">
        <button type="button" onClick={() => send({ kind: progress ? "cancel" : "again" })}>
          {progress ? "Cancel" : "Test Again"}
        </button>
        {state.canChangeLogin && renderLink("change-login", "Change Login…")}
        {renderLink("admin-login", "Admin Login…")}
        {renderLink("board-address", "Board Address…")}
        {renderLink("help", "Help")}
      </div>
      <ol class="checks">
        {state.checks.map((check) => (
          <Check key={check.id} check={check} send={send} />
        ))}
      </ol>
      {state.schemaOffer && (
        <p>
          {state.schemaOffer.text}{" "}
          <button type="button" class="secondary" onClick={() => send({ kind: "save-schema" })}>
            {state.schemaOffer.button}
          </button>
        </p>
      )}
      {state.accountSql && (
        <details>
          <summary>The least-privilege account for this sketch</summary>
          <Code code={state.accountSql} send={send} />
        </details>
      )}
    </>
  );
}

function Check({ check, send }: { check: CheckView; send: Send }): JSX.Element {
  const { id, status } = check;
  return (
    <li id={id} tabIndex={-1} data-check={id} data-status={status}>
      <StatusIcon status={status} label={STATUS_LABELS[status]} />
      <div>
        <h2>{check.title}</h2>
        <p class={status === "skip" ? "muted" : ""}>
          {check.message}{" "}
          {check.location && (
            <button type="button" class="link" onClick={() => send({ kind: "reveal", check: id })}>
              {check.location}
            </button>
          )}
        </p>
        {check.remedies.map(({ text, code, button }, index) => (
          <div class="remedy" key={text}>
            <p>{text}</p>
            {button && (
              <button type="button" class="secondary" onClick={() => send({ kind: "remedy", check: id, index })}>
                {button}
              </button>
            )}
            {code && <Code code={code} send={send} />}
          </div>
        ))}
      </div>
    </li>
  );
}

function Code({ code, send }: { code: string; send: Send }): JSX.Element {
  const [copied, setCopied] = useState(false);
  const copy = (): void => {
    send({ kind: "copy", text: code });
    setCopied(true);
  };
  return (
    <div class="code">
      <pre>{code}</pre>
      <button type="button" class="secondary" aria-live="polite" onClick={copy} onBlur={() => setCopied(false)}>
        {copied ? "Copied" : "Copy"}
      </button>
    </div>
  );
}

mount(ConnectionView);
