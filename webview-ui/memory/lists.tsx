import type { JSX } from "preact";
import { formatBytes, type Props, SpanLink, STATUS_CLASSES } from "./parts";

export function Savings({ state: { savings, isOutdated }, send }: Props): JSX.Element {
  return (
    <section aria-label="Savings">
      <h2>Savings</h2>
      {!savings && <p class="muted">Measuring…</p>}
      {savings?.length === 0 && (
        <p class="muted">No SRAM can be freed by moving text to flash or by shrinking a buffer.</p>
      )}
      <ul class="ruled">
        {savings?.map(({ title, bytes: count, link, action }, index) => (
          <li class="row saving" key={index}>
            <strong class="number saved">{formatBytes(count)}</strong>
            <span class="grow">
              {title} <SpanLink link={link} send={send} />
            </span>
            <button type="button" aria-label={`Apply: ${title}`} disabled={isOutdated} onClick={() => send(action)}>
              Apply
            </button>
          </li>
        ))}
      </ul>
    </section>
  );
}

export function Queries({ state: { queries }, send }: Props): JSX.Element {
  return (
    <section aria-label="Queries">
      <h2>Queries</h2>
      {queries.length === 0 && <p class="muted">The sketch sends no queries.</p>}
      <ul class="ruled">
        {queries.map(({ sql, link, length, costs, free }, index) => (
          <li key={index}>
            <code>{sql}</code> <SpanLink link={link} send={send} />
            <dl>
              <dt>Text</dt>
              <dd class={length.overflows ? "fail" : ""}>
                {length.label}
                {length.overflows && ": too long for its buffer"}
              </dd>
              <dt>Heap</dt>
              <dd>{costs.join(", ") || "none"}</dd>
              <dt>Free</dt>
              <dd class={free !== undefined && free < 0 ? "fail" : ""}>
                {free === undefined ? "nothing calls this code" : `${formatBytes(free)} while it runs`}
              </dd>
            </dl>
          </li>
        ))}
      </ul>
    </section>
  );
}

export function Boards({ state: { boards } }: Pick<Props, "state">): JSX.Element {
  return (
    <section aria-label="Boards">
      <h2>Boards</h2>
      <p class="muted">{boards ? "By SRAM alone. Figures marked ≈ were not measured." : "Calculating…"}</p>
      {boards && (
        <table>
          <thead>
            <tr>
              <th>Board</th>
              <th class="number wide">SRAM</th>
              <th class="number">Free</th>
              <th>Verdict</th>
            </tr>
          </thead>
          <tbody>
            {boards.map(({ name, sram, free, status, brief, isCurrent, unmeasured }) => (
              <tr key={name} aria-current={isCurrent}>
                <td>{isCurrent ? <strong>{name} (selected)</strong> : name}</td>
                <td class="number wide">{Number((sram / 1024).toFixed(1))} KB</td>
                <td class="number">{formatBytes(free, unmeasured)}</td>
                <td class={STATUS_CLASSES[status]}>{brief}</td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </section>
  );
}
