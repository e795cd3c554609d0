// The only use of tree-sitter: parses tokens to a plain syntax tree.

import { join } from "node:path";
import { LRUCache } from "lru-cache";
import { Language, Parser, type TreeCursor } from "web-tree-sitter";
import { LIMITS, LimitReachedError } from "./limits";
import type { Token } from "./preprocess/lexer";

/** A node of tree-sitter's tree, copied out of WebAssembly. It refers to tokens by index, so it can be reused. */
export interface SyntaxNode {
  readonly type: string;
  /** The node's field name in its parent. */
  readonly field: string | null;
  readonly first: number;
  readonly last: number;
  readonly children: readonly SyntaxNode[];
}

export interface SyntaxTree {
  readonly root: SyntaxNode;
  /** The index of the first token that does not parse. */
  readonly errorAt: number | undefined;
  /** The token ranges that the parser skipped. */
  readonly errors: readonly SyntaxNode[];
}

/** The capacity is enough for the declarations of several open sketches. */
const treesByText = new LRUCache<string, SyntaxTree, readonly string[]>({
  max: 8000,
  memoMethod: (text, _stale, { context: words }) => parseText(text, words),
});
let loading: Promise<void> | undefined;
let parser: Parser | undefined;

/** Call once before any analysis. `wasmDirectory` holds both .wasm files. */
export function loadParser(wasmDirectory: string): Promise<void> {
  const locate = (module: string): string => join(wasmDirectory, `${module}.wasm`);
  loading ??= (async () => {
    await Parser.init({ locateFile: () => locate("web-tree-sitter") });
    parser = new Parser().setLanguage(await Language.load(locate("tree-sitter-cpp")));
  })();
  return loading;
}

/**
 * Parses top-level declarations. Those that a keystroke left unchanged come from the cache. Throws LimitReachedError.
 */
export function parseTokens(tokens: readonly Token[]): SyntaxTree {
  const words = tokens.map(({ kind, text }) =>
    kind === "string" ? '""' : kind === "char" || kind === "number" ? "0" : text,
  );
  return treesByText.memo(words.join(" "), { context: words });
}

function parseText(text: string, words: readonly string[]): SyntaxTree {
  const tree = parser?.parse(text);
  if (!tree) throw new Error("loadParser() must finish before a sketch is analyzed.");
  const tokenAt = new Int32Array(text.length + 2);
  let offset = 0;
  words.forEach((word, index) => {
    tokenAt.fill(index, offset, offset + word.length + 1);
    offset += word.length + 1;
  });
  const hasError = tree.rootNode.hasError;
  let errorAt: number | undefined;
  const errors: SyntaxNode[] = [];

  const copy = (cursor: TreeCursor, field: string | null, depth: number): SyntaxNode => {
    if (depth > LIMITS.nesting) throw new LimitReachedError();
    const type = cursor.nodeType;
    const first = tokenAt[cursor.startIndex] ?? 0;
    const last = tokenAt[Math.max(cursor.endIndex - 1, 0)] ?? first;
    const children: SyntaxNode[] = [];
    if (hasError && cursor.nodeIsMissing) errorAt ??= first;
    if (cursor.gotoFirstChild()) {
      do {
        const childField = cursor.currentFieldName;
        if (childField || cursor.nodeIsNamed) children.push(copy(cursor, childField, depth + 1));
        else if (hasError && cursor.nodeIsMissing) errorAt ??= tokenAt[cursor.startIndex];
      } while (cursor.gotoNextSibling());
      cursor.gotoParent();
    }
    const node = { type, field, first, last, children };
    if (type === "ERROR") {
      errorAt ??= last;
      errors.push(node);
    }
    return node;
  };

  const cursor = tree.walk();
  try {
    const root = copy(cursor, null, 0);
    return { root, errors, errorAt: errorAt ?? (hasError ? 0 : undefined) };
  } finally {
    cursor.delete();
    tree.delete();
  }
}
