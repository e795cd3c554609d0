import type { JSX } from "preact";
import { formatBytes, type Props, SpanLink } from "./parts";

/**
 * If the sketch needs more SRAM than the board has, the bar's width is the required size, and a line marks the limit.
 */
export function Bar({ state: { owners, sram, free } }: Pick<Props, "state">): JSX.Element {
  const totalBytes = Math.max(sram, sram - free);
  const toPercentage = (count: number): string => `${(100 * Math.max(count, 0)) / totalBytes}%`;
  const rest = free < 0 ? `${formatBytes(-free)} short` : `${formatBytes(free)} free`;
  return (
    <>
      <div class="bar" role="img" aria-label={`${formatBytes(sram - free)} of ${formatBytes(sram)} in use, ${rest}`}>
        {owners.map(({ owner, title, bytes: count }) => (
          <div
            key={owner}
            class={`fill ${owner}`}
            style={{ width: toPercentage(count) }}
            title={`${title}: ${formatBytes(count)}`}
          />
        ))}
        {free < 0 && <div class="overflow" style={{ width: toPercentage(-free) }} title={rest} />}
      </div>
      <p class="row scale">
        <span class="grow">
          {formatBytes(sram - free)} of {formatBytes(sram)}
        </span>
        <strong class={free < 0 ? "number fail" : "number"}>{rest}</strong>
      </p>
    </>
  );
}

export function Owners({ state: { owners }, send }: Props): JSX.Element {
  return (
    <>
      {owners.map(({ owner, title, bytes: total, items }) => (
        <details key={owner}>
          <summary class="row">
            <span class={`swatch fill ${owner}`} />
            <span class="grow">{title}</span>
            <span class="number">
              {formatBytes(
                total,
                items.some(({ unmeasured }) => unmeasured),
              )}
            </span>
          </summary>
          <ul class="items">
            {items.map(({ label, bytes: count, link, unmeasured }, index) => (
              <li class="row" key={index}>
                <span class="grow">
                  {label} <SpanLink link={link} send={send} />
                </span>
                <span class="number muted">{formatBytes(count, unmeasured)}</span>
              </li>
            ))}
          </ul>
        </details>
      ))}
    </>
  );
}
