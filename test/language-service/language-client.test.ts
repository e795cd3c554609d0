import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { LanguageClient } from "../../extension/src/language-service/language-client";
import { locateSketch } from "../../extension/src/project/locate-sketch";
import { loadProject } from "../../extension/src/project/project";
import { createTempDirectory } from "../testbed/files";
import { createCursorSketch, OVERFLOW } from "../testbed/sample-sketches";

async function loadSketch(body: string) {
  const root = createTempDirectory({ "app/app.ino": createCursorSketch(body) });
  const project = await loadProject(await locateSketch(join(root, "app")), { sketchbook: root });
  return { project, input: project.input };
}

it("answers each request from its version of the sketch, and restarts the worker after it exits", async () => {
  const client = new LanguageClient();
  onTestFinished(() => client.dispose());
  const requestOverflow = client.createRequestSender("app", await loadSketch(OVERFLOW));
  const leakingBody = 'Serial.println("a message that occupies SRAM"); (new MySQL_Cursor(&conn))->execute("DO 1");';
  const requestLeak = client.createRequestSender("app", await loadSketch(leakingBody));

  const [overflow, leak] = await Promise.all([requestOverflow("overview"), requestLeak("overview")]);
  expect(overflow.diagnostics.map(({ rule }) => rule)).toContain("buffer-overflow");
  expect(overflow.memory.label).toMatch(/free$/);
  expect(leak.memory.label).toMatch(/, leaks$/);

  const { owners, savings } = await requestLeak("memory", await requestLeak("alternatives"));
  expect(owners.flatMap(({ items }) => items.map(({ link }) => link?.label))).toContain("line 5");
  expect(savings).toContainEqual(
    expect.objectContaining({
      title: "Wrap a printed message in F()",
      action: expect.objectContaining({ title: expect.stringMatching(/\(saves \d+ bytes\)$/) }),
    }),
  );

  const pendingRequest = requestLeak("alternatives");
  client.dispose();
  await expect(pendingRequest).rejects.toThrow("exited before it replied");
  expect((await requestLeak("overview")).memory).toEqual(leak.memory);
});
