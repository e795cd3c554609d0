import type { CodeTarget } from "./code-target";
import type { CppHelper } from "./cpp-helpers";
import type { CppType } from "./cpp-types";
import type { NameScope } from "./names";
import type { Parameter } from "./plan";

export interface Argument {
  readonly parameter: Parameter;
  readonly name: string;
  readonly value: CppType;
}

/** The state that the generators of one C++ function share. */
export interface FunctionWriter {
  readonly target: CodeTarget;
  readonly connection: string;
  readonly locals: NameScope;
  /** The maximum size of one text value, in bytes. */
  readonly textLimit: number;
  /** The prefix of a quoted text value that makes a latin1 connection read it as UTF-8. May be empty. */
  readonly textIntroducer: string;
  /** Adds `helper` to the output if the sketch lacks it, and returns its name. */
  useHelper(helper: CppHelper): string;
  addInclude(header: string): void;
  addNote(sentence: string): void;
  /** Counts stack or heap against the board's budget. */
  reserveSram(bytes: number): void;
  /** Records the length of the longest statement that the function can send. */
  setStatementBytes(bytes: number): void;
}
