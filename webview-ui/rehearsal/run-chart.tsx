import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import uPlot from "uplot";
import type { RunChartView } from "../../extension/src/editor/rehearsal/view";
import type { FaultInterval, PlotPoint } from "../../extension/src/rehearsal/report";
import { createAxis, createTimeAxis, getCssProperty, Plot } from "../shared/plot";

const HEIGHT = 64;
const TIME_AXIS_HEIGHT = 26;
const INTEGER_STEPS = [0, 1, 2, 3, 4, 5, 6].flatMap((power) => [1, 2, 5].map((digit) => digit * 10 ** power));

/** Free memory above stored rows, on one time axis, with the faults shaded behind both. */
export function RunChart({
  chart: { plot, memoryText, rowsText, faultTexts, truncationText: cutText },
}: {
  chart: RunChartView;
}): JSX.Element {
  const { endMs, freeMemory, storedRows, faults } = plot;
  // Every state has a new copy of the same faults, so they are compared by value.
  const optionsKey = JSON.stringify([endMs, faults]);
  const [memory, rows] = useMemo(
    () => [createPlotOptions("memory", endMs, faults), createPlotOptions("rows", endMs, faults)],
    [optionsKey],
  );
  const first = freeMemory.slice(0, 1).map(({ value }) => ({ ms: 0, value }));
  const last = { ms: Math.max(endMs, storedRows.at(-1)?.ms ?? 0), value: storedRows.at(-1)?.value ?? 0 };
  return (
    <>
      <p class="muted">{memoryText}</p>
      <Plot options={memory} data={toPlotData([...first, ...freeMemory])} label="Free memory over board time" />
      <p class="muted">{rowsText}</p>
      <Plot
        options={rows}
        data={toPlotData([{ ms: 0, value: 0 }, ...storedRows, last])}
        label="Stored rows over board time"
      />
      {faultTexts.map((text) => (
        <p key={text} class="muted fault">
          {text}
        </p>
      ))}
      {cutText && <p class="muted">{cutText}</p>}
    </>
  );
}

function toPlotData(points: readonly PlotPoint[]): uPlot.AlignedData {
  return [points.map(({ ms }) => ms / 1000), points.map(({ value }) => value)];
}

function createPlotOptions(
  series: "memory" | "rows",
  endMs: number,
  faults: readonly FaultInterval[],
): Omit<uPlot.Options, "width"> {
  const isRows = series === "rows";
  return {
    height: HEIGHT + (isRows ? TIME_AXIS_HEIGHT : 0),
    padding: [6, 20, isRows ? 0 : 6, 0],
    scales: {
      x: { time: false, range: [0, endMs / 1000] },
      y: { range: (_, min, max) => [Math.min(0, min), Math.max(1, max * 1.1)] },
    },
    series: [
      {},
      {
        stroke: () => getCssProperty(isRows ? "--vscode-charts-green" : "--vscode-charts-blue"),
        width: 2,
        // A memory value is the minimum since the previous point, and a row count applies until the next.
        paths: uPlot.paths.stepped?.({ align: isRows ? 1 : -1 }),
        points: { show: false },
      },
    ],
    axes: [isRows ? createTimeAxis() : { show: false }, createAxis({ size: 54, space: 20, incrs: INTEGER_STEPS })],
    hooks: { drawClear: [(plot) => shadeFaults(plot, faults)] },
  };
}

function shadeFaults(plot: uPlot, faults: readonly FaultInterval[]): void {
  const { ctx, bbox } = plot;
  ctx.save();
  for (const { fromMs, toMs } of faults) {
    const [from, to] = [plot.valToPos(fromMs / 1000, "x", true), plot.valToPos(toMs / 1000, "x", true)];
    ctx.fillStyle = getCssProperty("--fault-shade");
    ctx.fillRect(from, bbox.top, to - from, bbox.height);
    ctx.fillStyle = getCssProperty("--warn");
    ctx.fillRect(from, bbox.top, devicePixelRatio, bbox.height);
  }
  ctx.restore();
}
