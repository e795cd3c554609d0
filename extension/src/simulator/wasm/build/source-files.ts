import { readFile } from "node:fs/promises";
import { join, posix } from "node:path";
import { listDirectory } from "../../../project/text-file";

/** File contents, by their absolute path in the compiler's file system. */
export type SourceTexts = Map<string, string>;

const INCLUDE = /^([ \t]*#[ \t]*include[ \t]*)(?:<([^>\r\n]+)>|"([^"\r\n]+)")/gm;
const CODE_FILE = /\.(h|hh|hpp|c|cc|cpp|ipp|tpp|inc|inl)$/;

export const isTranslationUnit = (path: string): boolean => /\.(c|cc|cpp)$/.test(path);

/** The included headers, in every branch of every `#if`. */
export function listIncludes(texts: Iterable<string>): Set<string> {
  return new Set(
    [...texts].flatMap((text) => Array.from(text.matchAll(INCLUDE), (match) => match[2] ?? match[3] ?? "")),
  );
}

/**
 * The compiler's file system is case-sensitive, and supports neither `..` nor backslashes. Such includes get the full
 * path.
 */
export function normalizeIncludes(texts: SourceTexts): SourceTexts {
  const byLowerCase = new Map(Array.from(texts.keys(), (path) => [path.toLowerCase(), path]));
  const normalizeFile = (path: string, text: string): string =>
    text.replace(/\r(?!\n)/g, "\n").replace(INCLUDE, (whole, start: string, angled?: string, quoted = angled) => {
      const found = byLowerCase.get(posix.join(posix.dirname(path), quoted.replaceAll("\\", "/")).toLowerCase());
      const isPlain = found === `${posix.dirname(path)}/${quoted}`;
      // <time.h> beside a Time.h means the C library's.
      return found && !isPlain && (!angled || /[/\\]/.test(angled)) ? `${start}"${found}"` : whole;
    });
  return new Map(Array.from(texts, ([path, text]) => [path, normalizeFile(path, text)]));
}

/** Reads the source files in `directory`, with paths under `mount`. `shouldEnter` filters its direct subdirectories. */
export async function readSourceDirectory(
  directory: string,
  mount: string,
  shouldEnter = (_: string): boolean => true,
): Promise<SourceTexts> {
  const { files, directories } = await listDirectory(directory);
  const texts: SourceTexts = new Map();
  for (const name of files.filter((each) => CODE_FILE.test(each)).sort()) {
    texts.set(`${mount}/${name}`, await readFile(join(directory, name), "utf8"));
  }
  for (const name of directories.filter(shouldEnter).sort()) {
    for (const [path, text] of await readSourceDirectory(join(directory, name), `${mount}/${name}`))
      texts.set(path, text);
  }
  return texts;
}
