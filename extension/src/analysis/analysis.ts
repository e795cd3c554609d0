// The input and the output of `analyze`.

import type { Diagnostic } from "../base/diagnostic";
import type { Budget } from "../memory/budget";
import type { LearnedResult } from "../memory/row-cost";
import type { SeverityOverrides } from "../rules/run-rules";
import type { ModelInput } from "../sketch/build-model";
import type { SketchModel } from "../sketch/model";
import type { SourceFile } from "../sketch/source";
import type { Schema } from "../sql/schema/schema";
import type { Coverage } from "./coverage";

export interface SchemaFile extends SourceFile {
  /** The file on disk has data rows, which were removed from `text`. */
  readonly isAbridged?: boolean;
}

export interface AnalysisInput extends ModelInput {
  readonly schemaFiles?: readonly SchemaFile[];
  readonly learned?: readonly LearnedResult[];
  /** The size of the globals in bytes, as the compiler reported it for these exact sources. */
  readonly compiledStatic?: number;
  /** The `getServerEndpoint` of each connect call whose test reached MariaDB, which never requests the RSA login. */
  readonly mariaDbServers?: readonly string[];
  readonly severities?: SeverityOverrides;
}

export interface Analysis {
  readonly model: SketchModel;
  readonly boardOrigin: "given" | "includes" | "code" | "assumed";
  readonly schema: Schema;
  readonly schemaFiles: readonly SchemaFile[];
  readonly budget: Budget;
  /** Empty when the sketch uses no MySQL library. */
  readonly diagnostics: readonly Diagnostic[];
  readonly coverage: Coverage;
}
