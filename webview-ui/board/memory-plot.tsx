import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import uPlot from "uplot";
import type { BoardView } from "../../extension/src/editor/board/view";
import { createAxis, createTimeAxis, getCssProperty, Plot } from "../shared/plot";

type Props = Pick<BoardView, "sram" | "memory" | "samples" | "modelNote">;

const HEIGHT = 170;
const FILL_OPACITY = "55%";

/**
 * Plots SRAM in the chip's layout: globals at the bottom, the heap above them, and the stack growing down from the top.
 */
export function MemoryPlot({ sram, memory, samples, modelNote }: Props): JSX.Element {
  const options = useMemo(() => createPlotOptions(sram), [sram]);
  // Each sample holds the peaks since the previous one, so the first also applies at time 0.
  const points = samples[0] ? [{ ...samples[0], ms: 0 }, ...samples] : [];
  const data: uPlot.AlignedData = [
    points.map(({ ms }) => ms / 1000),
    points.map((point) => point.static + point.heap),
    points.map((point) => point.static),
    points.map((point) => sram - point.stack),
  ];
  const figures = [
    ["globals", "Globals", memory?.static],
    ["heap", "Heap peak", memory?.heap],
    ["stack", "Stack peak", memory?.stack],
    ["free", "Minimum free", memory && Math.max(0, memory.free)],
  ] as const;
  return (
    <>
      <h2>
        {modelNote ? "SRAM in the model" : "SRAM"}, {sram} bytes
      </h2>
      <ul class="legend">
        {figures.map(([id, label, bytes]) => (
          <li key={id} class={id}>
            {label} <b>{bytes ?? "–"}</b>
          </li>
        ))}
      </ul>
      <Plot options={options} data={data} label="Globals, heap and stack over board time" />
    </>
  );
}

function createPlotOptions(sram: number): Omit<uPlot.Options, "width"> {
  const createAreaSeries = (color: string, fillTo: number): uPlot.Series => ({
    stroke: () => getCssProperty(color),
    fill: () =>
      `color-mix(in srgb, ${getCssProperty(color)} ${FILL_OPACITY}, ${getCssProperty("--vscode-editor-background")})`,
    fillTo,
    paths: uPlot.paths.stepped?.({ align: -1 }),
    points: { show: false },
  });
  return {
    height: HEIGHT,
    scales: { x: { time: false }, y: { range: [0, sram] } },
    series: [{}, createAreaSeries("--heap", 0), createAreaSeries("--globals", 0), createAreaSeries("--stack", sram)],
    axes: [
      createTimeAxis(),
      createAxis({
        size: sram < 100_000 ? 46 : 58,
        splits: [0, 1, 2, 3, 4].map((quarter) => (quarter * sram) / 4),
        values: (_, ticks) => ticks,
      }),
    ],
  };
}
