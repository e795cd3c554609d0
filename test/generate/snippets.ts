import { readFileSync } from "node:fs";
import { getPackagePath } from "../../extension/src/project/package-root";

interface Snippet {
  prefix: string | string[];
  description: string;
  body: string[];
}

export const SNIPPET_SETS = { "mysql-direct": "bundled", "connector-1.2": "1.2", "connector-1.0": "1.0" } as const;

export function readSnippets(file: string): Snippet[] {
  return Object.values(JSON.parse(readFileSync(getPackagePath("snippets", `${file}.json`), "utf8")));
}

/** The snippet's text with every default accepted. */
function expandSnippet({ body }: Snippet): string {
  const defaults = new Map<string, string>();
  return body
    .join("\n")
    .replace(/\$\{(\d+)(?::([^}]*)|\|([^,|]*)[^}]*)\}/g, (_, stop, text, choice) => {
      defaults.set(stop, text ?? choice);
      return text ?? choice;
    })
    .replace(/\$([1-9])/g, (_, stop) => defaults.get(stop) ?? "undefined_tab_stop");
}

/** By the suffix of its prefix, each snippet of a set in a whole sketch, at the position that its description names. */
export function buildSnippetSketches(file: string): Record<string, string> {
  const snippets = [...readSnippets(file), ...readSnippets("board")];
  const getTechnique = ({ prefix }: Snippet) => [prefix].flat()[0].replace(/^mysql(10|-direct)?-/, "");
  const expandTechnique = (technique: string) =>
    expandSnippet(snippets.find((snippet) => getTechnique(snippet) === technique));
  const buildSketch = (snippet: Snippet): string => {
    const code = expandSnippet(snippet).replace("$0", "");
    if (snippet.description.endsWith("A whole sketch.")) return code;
    const technique = getTechnique(snippet);
    const frame = expandTechnique(technique.endsWith("wifi") ? "connect-wifi" : "connect-ethernet");
    if (snippet.description.endsWith("Goes inside a function.")) {
      const reconnect = /reconnect|host-name/.test(technique) ? "" : expandTechnique("reconnect");
      return frame.replace("$0", () => `${reconnect}\n${code}\nSerial.println(F("pass"));\ndelay(1000);`);
    }
    const called = [...code.matchAll(/^\w+ (\w+)\(\) \{/gm)].at(-1)?.[1];
    return frame.replace("void setup()", () => `${code}\n\nvoid setup()`).replace("$0", `Serial.println(${called}());`);
  };
  return Object.fromEntries(snippets.map((snippet) => [getTechnique(snippet), buildSketch(snippet)]));
}

/** A sketch whose loop() has every snippet of the set that goes inside a function, twice. */
export function buildCombinedSketch(file: string): string {
  const snippets = readSnippets(file);
  const statements = snippets
    .filter(({ description }) => description.endsWith("Goes inside a function."))
    .map((snippet) => expandSnippet(snippet).replace("$0", ""))
    .join("\n");
  return expandSnippet(snippets[0]).replace("$0", () => `${statements}\n${statements}`);
}
