// Summarizes the SRAM budget for `low-memory`, the memory panel and the command line.

import type { Diagnostic } from "../../base/diagnostic";
import type { Budget } from "../../memory/budget";
import { findShortage, type Shortage } from "../../memory/shortage";
import type { SketchModel } from "../../sketch/model";

export interface MemoryStatus {
  readonly status: "fits" | "doubtful" | "fails";
  /** A short label for a list of boards. */
  readonly brief: string;
  /** The status is `fails` because of a leak. */
  readonly isLeak?: true;
  readonly message: string;
}

const LEAK_RULES = new Set(["cursor-leak", "connection-leak"]);

const BRIEFS: Readonly<Record<Shortage["kind"], string>> = {
  always: "Does not fit",
  "at-widest": "Can run out",
  stack: "Stack too small",
  margin: "Tight",
  "rsa-login": "Too little for MySQL 8+",
  "after-globals": "Tight",
};

/** Decides whether the sketch fits its board. A sketch that leaks fits no board. */
export function getMemoryStatus(model: SketchModel, budget: Budget, diagnostics: readonly Diagnostic[]): MemoryStatus {
  const shortage = findShortage(model, budget);
  const [growing] = budget.growing;
  const leak = growing
    ? describeGrowth(model, growing)
    : diagnostics.find(({ rule, severity }) => LEAK_RULES.has(rule) && severity !== "info")?.message;
  if (leak && shortage?.kind !== "always") return { status: "fails", brief: "Leaks", isLeak: true, message: leak };
  if (shortage) {
    const isAssumed = diagnostics.some(({ rule, assumesBoard }) => rule === "low-memory" && assumesBoard);
    const status = shortage.kind === "always" && !isAssumed ? "fails" : "doubtful";
    return { status, brief: BRIEFS[shortage.kind], message: describeShortage(model, budget, shortage) };
  }
  const message = `${budget.free} of the ${model.board.name}'s ${budget.sram} bytes stay free at the peak, while the sketch ${budget.peak.description}.`;
  const caveat = budget.notCounted.length > 0 && !budget.isCompiled ? " Some libraries are not counted." : "";
  return { status: "fits", brief: "Fits", message: message + caveat };
}

/** States whether the figures include the RSA login. Returns undefined for a sketch that cannot make one. */
export function describeRsaLogin({ rsaLogin, free, withoutRsa }: Budget): string | undefined {
  if (!rsaLogin) return undefined;
  if (!rsaLogin.isCounted) return `The RSA login of MySQL 8 and later is not counted, because ${rsaLogin.ruledOutBy}.`;
  const counted = "The RSA login, which MySQL 8 and later ask for after each restart, is counted";
  if (free === withoutRsa.free) return `${counted}; the peak is elsewhere.`;
  const left =
    withoutRsa.free < 0 ? `${-withoutRsa.free} bytes are still missing` : `${withoutRsa.free} bytes stay free`;
  return `${counted}. Without it ${left}: for MariaDB only, put #define MYSQL_DIRECT_NATIVE_ONLY above the include.`;
}

export function describeGrowth({ board }: SketchModel, { label }: Budget["growing"][number]): string {
  return `${label} takes more heap on every pass of loop(), so the ${board.name} eventually runs out of SRAM. Free the memory after use.`;
}

export function describeShortage(
  { board, library, identifiers }: SketchModel,
  budget: Budget,
  shortage: Shortage,
): string {
  const { sram } = budget;
  const { free, peak, stack } = budget.withoutRsa;
  const suggestion = board.literalsInRam
    ? "Move text to flash, shrink buffers, or select a larger board."
    : "Shrink buffers and arrays, or select a larger board.";
  const need = `about ${sram - free} bytes of SRAM while it ${peak.description} (${budget.static} for globals, ${sram - free - budget.static} for heap and stack), and the ${board.name} has ${sram}`;
  switch (shortage.kind) {
    case "always":
      return `The sketch needs ${need}. It will freeze, restart or fail to send. ${suggestion}`;
    case "at-widest":
      return `With its longest texts and rows the sketch needs ${need}. It can then freeze or lose data. ${suggestion}`;
    case "stack":
      return `The sketch needs about ${budget.stack} bytes of stack${stack > shortage.limit ? "" : " while it logs in to MySQL 8 or later"}, and the ${board.name} gives setup() and loop() ${shortage.limit}. It can crash and restart. Make the large local arrays static or global.`;
    case "margin":
      return `The sketch needs ${need}. The ${free} bytes left are too few to be sure that it keeps running. ${suggestion}`;
    case "rsa-login":
      return `Logging in to MySQL 8 or later takes about ${-budget.free} bytes more SRAM than the ${board.name} has free, so ${board.pointerBytes === 2 ? "connect() will fail there with error 2008" : "it can crash there"}. ${suggestion}${board.pointerBytes === 2 && !identifiers.has("set_server_key") ? " Test Connection can put the server's key in flash, which saves 256 bytes." : ""} MariaDB needs neither a key nor allow_public_key_retrieval(), and without them this login is left out.`;
    case "after-globals":
      return `Globals leave ${sram - budget.static} of the ${board.name}'s ${sram} bytes of SRAM, and ${library.name} needs ${shortage.limit} free to run reliably. ${suggestion}`;
  }
}
