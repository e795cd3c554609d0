import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { getPackagePath } from "../../extension/src/project/package-root";
import { contributes } from "../../package.json";

it("documents every command and setting", () => {
  const manual = readFileSync(getPackagePath("docs", "settings.md"), "utf8");
  const ids = [
    ...contributes.commands.map(({ command }) => command),
    ...contributes.configuration.flatMap(({ properties }) => Object.keys(properties)),
  ];
  expect(ids.filter((id) => !manual.includes(`\`${id.replace("arduinoMysql.", "")}\``))).toEqual([]);
});
