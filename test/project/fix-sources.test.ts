import { expect, it } from "vitest";
import { fixSources } from "../../extension/src/project/fix-sources";

/** Reports only the first "bad" that has no "ok " before it, and offers `text` in front of it. */
function applyFix(source, text, safe = true) {
  const analyze = ({ sources }) => {
    const current = sources.files[0].text;
    const start = current.search(/(?<!ok )bad/);
    const span = { file: "a.ino", start, end: start };
    const diagnostic = { rule: "r", message: "m", span, fixes: [{ title: "t", safe, edits: [{ span, text }] }] };
    return {
      model: { sources, problems: current.includes("{") ? [{ kind: "syntax" }] : [] },
      diagnostics: start < 0 ? [] : [diagnostic],
    };
  };
  const { analysis } = fixSources(analyze, { sources: { main: "a.ino", files: [{ path: "a.ino", text: source }] } });
  return analysis.model.sources.files[0].text;
}

it("continues when one fix reveals the next diagnostic", () => {
  expect(applyFix("bad bad", "ok ")).toBe("ok bad ok bad");
});

it("drops a fix that is unsafe, has no effect or breaks the syntax", () => {
  expect(applyFix("bad", "ok ", false)).toBe("bad");
  expect(applyFix("x\r\nbad", "no\nuse ")).toBe("x\r\nbad");
  expect(applyFix("bad", "{ ok ")).toBe("bad");
});
