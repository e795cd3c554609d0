import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import uPlot from "uplot";
import "uplot/dist/uPlot.min.css";

const HOUR = 3600;
const TIME_UNITS = [
  [HOUR, "h"],
  [60, "min"],
] as const;
const TIME_STEPS = [
  ...[0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 30, 60, 120, 300, 600, 1800],
  ...[1, 2, 6, 12, 24, 48, 120, 240, 1200, 12_000].map((hours) => hours * HOUR),
];

interface Props {
  /** The plot is recreated whenever this object's identity changes. */
  readonly options: Omit<uPlot.Options, "width">;
  readonly data: uPlot.AlignedData;
  readonly label: string;
}

/** A plot that follows the panel's width and the theme. */
export function Plot({ options, data, label }: Props): JSX.Element {
  const container = useRef<HTMLDivElement>(null);
  const [plot, setPlot] = useState<uPlot>();

  useEffect(() => {
    const element = container.current;
    if (!element) return;
    const getSize = (): { width: number; height: number } => ({ width: element.clientWidth, height: options.height });
    const defaults = { legend: { show: false }, cursor: { show: false } };
    const created = new uPlot({ ...defaults, ...options, ...getSize() }, undefined, element);
    const resizeObserver = new ResizeObserver(() => created.setSize(getSize()));
    // A canvas does not follow the theme by itself.
    const themeObserver = new MutationObserver(() => created.redraw(true, true));
    resizeObserver.observe(element);
    themeObserver.observe(document.body, { attributes: true });
    setPlot(created);
    return (): void => {
      resizeObserver.disconnect();
      themeObserver.disconnect();
      created.destroy();
    };
  }, [options]);

  useEffect(() => plot?.setData(data), [plot, data]);

  return <div ref={container} class="plot" role="img" aria-label={label} />;
}

/** Returns the computed value of a CSS property of the page. */
export function getCssProperty(name: string): string {
  return getComputedStyle(document.body).getPropertyValue(name);
}

export function createAxis(options: uPlot.Axis): uPlot.Axis {
  return {
    stroke: () => getCssProperty("--muted"),
    font: `11px ${getCssProperty("font-family")}`,
    grid: { show: false },
    ticks: { stroke: () => getCssProperty("--line"), width: 1, size: 4 },
    border: { show: true, stroke: () => getCssProperty("--line"), width: 1 },
    ...options,
  };
}

/** Creates an axis for seconds of board time. */
export function createTimeAxis(): uPlot.Axis {
  return createAxis({ size: 26, space: 64, incrs: TIME_STEPS, values: (_, ticks) => formatTimeLabels(ticks) });
}

/** Formats all ticks in the largest unit in which they are integers. */
function formatTimeLabels(seconds: readonly number[]): string[] {
  const [getSize, unit] = TIME_UNITS.find(([each]) => seconds.every((tick) => tick % each === 0)) ?? [1, "s"];
  return seconds.map((tick) => `${tick / getSize} ${unit}`);
}
