import type { Resolution } from "../../sql/resolve/resolution";
import { resolveNames } from "../../sql/resolve/resolve-names";
import type { Schema } from "../../sql/schema/schema";
import type { SendCall } from "../flow/facts";
import type { Query, SketchModel } from "../model";
import { getSentTemplates } from "../queries";
import { hasPlaceholderIn, type RenderedSql, renderSql } from "./rendered";

/** One variant of one query. */
export interface SentSql extends RenderedSql {
  readonly query: Query;
  readonly send: SendCall;
  /** The connection's default database, if known. */
  readonly database: string | undefined;
}

const sentByModel = new WeakMap<SketchModel, SentSql[]>();

/** Every variant of every query that begins with a literal. */
export function getSentSql(model: SketchModel): readonly SentSql[] {
  const sent = sentByModel.get(model) ?? model.queries.flatMap(renderVariants);
  sentByModel.set(model, sent);
  return sent;
}

function renderVariants(query: Query): SentSql[] {
  const { send } = query;
  const database = query.database?.known ? query.database.value : undefined;
  return getSentTemplates(send)
    .filter(([first]) => first?.kind === "literal")
    .map((text) => ({ ...renderSql(text), query, send, database }));
}

/** Resolves the names and the result columns of the first statement of `sent`. */
export function resolveSentSql(sent: RenderedSql & Pick<SentSql, "database">, schema: Schema): Resolution | undefined {
  const [statement] = sent.statements;
  return (
    statement &&
    resolveNames(statement, { schema, database: sent.database, isDynamic: (range) => hasPlaceholderIn(sent, range) })
  );
}
