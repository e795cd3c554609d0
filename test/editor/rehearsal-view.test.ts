import { expect, it } from "vitest";
import {
  createDiagnosticViews,
  createScenarioGroups,
  findDefaultScenarioId,
  listFailures,
} from "../../extension/src/editor/rehearsal/view";
import type { Plot, ScenarioResult, ScenarioStatus } from "../../extension/src/rehearsal/report";

const HOUR = 3_600_000;
const PLOT: Plot = {
  endMs: HOUR,
  freeMemory: [1000, HOUR].map((ms) => ({ ms, value: 900 })),
  storedRows: [5000, HOUR].map((ms) => ({ ms, value: 1 })),
  faults: [{ fromMs: 10_000, toMs: 20_000, label: "The server restarts" }],
};

function createResult(id: string, status: ScenarioStatus, overrides: Partial<ScenarioResult> = {}): ScenarioResult {
  return { id, title: id, group: "The server", status, message: "", diagnostics: [], plot: PLOT, ...overrides };
}

const createRow = (overrides: Partial<ScenarioResult>) =>
  createScenarioGroups([createResult("a", "works", overrides)], "a")[0].scenarios[0];

it("opens the first scenario that fails, else the first that ran", () => {
  const withoutFailures = [
    createResult("a", "skipped", { plot: undefined }),
    createResult("b", "works"),
    createResult("c", "unsure"),
  ];
  expect(findDefaultScenarioId(withoutFailures)).toBe("b");
  expect(findDefaultScenarioId([...withoutFailures, createResult("d", "fails"), createResult("e", "fails")])).toBe("d");
});

it("counts the readings that were lost and duplicated, where there are any", () => {
  expect(createRow({ lost: 3, doubled: 1 }).readings).toBe("3 lost, 1 duplicated");
  expect(createRow({ lost: 0, doubled: 0 }).readings).toBe("");
});

it("truncates a plot after its last event, with a note", () => {
  expect(createRow({}).chart).toMatchObject({
    plot: { endMs: 60_000 },
    truncationText: expect.stringContaining("first 60 seconds"),
    rowsText: "Stored: 1 row in 60 minutes of board time.",
    faultTexts: ["From 0:10 to 0:20: The server restarts"],
  });
});

it.each<[string, Partial<Plot>]>([
  ["a leak", { freeMemory: [...PLOT.freeMemory, { ms: HOUR, value: 899 }] }],
  ["a late row", { storedRows: [...PLOT.storedRows, { ms: HOUR, value: 2 }] }],
  ["a late fault", { faults: [{ fromMs: HOUR / 2, toMs: HOUR / 2, label: "Cut" }] }],
])("never truncates %s", (_, change) => {
  expect(createRow({ plot: { ...PLOT, ...change } }).chart).toMatchObject({
    plot: { endMs: HOUR },
    truncationText: undefined,
  });
});

it("replays a failure in a scenario that it failed", () => {
  const diagnostic = { rule: "no-recovery", severity: "error", message: "", location: undefined } as const;
  const [shown] = createDiagnosticViews({
    ...{ verdict: "fails", message: "", notes: [] },
    scenarios: [createResult("a", "unsure"), createResult("b", "fails"), createResult("c", "fails")],
    diagnostics: [{ ...diagnostic, scenarios: ["a", "c"] }],
  });
  expect(shown).toMatchObject({ replay: { id: "c" }, seenIn: "Seen in “c”" });
});

it("adds only the errors of a run to the Problems view", () => {
  const diagnostic = {
    rule: "crash",
    severity: "error",
    message: "",
    location: { file: "a.ino", line: 2 },
    scenarios: [],
  };
  const diagnostics = [diagnostic, { ...diagnostic, isStatic: true }, { ...diagnostic, severity: "warning" }];
  const sources = { main: "a.ino", files: [{ path: "a.ino", text: "\n  run();\n" }] };
  expect(listFailures(sources, { diagnostics } as never)).toMatchObject([
    { rule: "crash", span: { start: 3, end: 9 } },
  ]);
});
