import { LRUCache } from "lru-cache";
import { type Secrets, withStatementPasswords } from "../sql/mask";
import type { Schema } from "../sql/schema/schema";
import type { SketchModel, StaticValue } from "./model";
import { enumerateChoices, renderText } from "./string-template";

/** The substitute for a value that is unknown. */
const UNKNOWN_VALUE = "\u0001";

const passwordsBySchema = new WeakMap<Schema, LRUCache<string, readonly string[]>>();
const secretsByModel = new WeakMap<SketchModel, Secrets>();

/** The passwords that the sketch passes to the connector or to a network library, and those in its statements. */
export function getSecrets({ model, schema }: { readonly model: SketchModel; readonly schema: Schema }): Secrets {
  const secrets = secretsByModel.get(model) ?? findSecrets(model, schema);
  secretsByModel.set(model, secrets);
  return secrets;
}

function findSecrets({ connects, queries, facts }: SketchModel, schema: Schema): Secrets {
  const getKnownValues = (settings: readonly (StaticValue<string> | undefined)[]): string[] =>
    settings.flatMap((setting) => (setting?.known && setting.value) || []);
  const bySql =
    passwordsBySchema.get(schema) ??
    new LRUCache<string, readonly string[]>({
      max: 4000,
      memoMethod: (sql) => withStatementPasswords(sql, { passwords: [], schema }).passwords,
    });
  passwordsBySchema.set(schema, bySql);
  const passwords = new Set([...getKnownValues(connects.map(({ password }) => password)), ...facts.passwords]);
  for (const { variants, storage } of queries) {
    const quoted = (value: string): string => (storage === "streamed" ? `'${value.replace(/['\\]/g, "$&$&")}'` : value);
    const statements = variants.flatMap((text) =>
      enumerateChoices(text).map((choice) =>
        renderText(text, (placeholder) => quoted(choice.get(placeholder) ?? UNKNOWN_VALUE)),
      ),
    );
    for (const sql of statements) for (const each of bySql.memo(sql)) passwords.add(each);
  }
  // Masking a word that is also shown as the user or database name would reveal that it is the password.
  const names = getKnownValues(connects.flatMap(({ user, database }) => [user, database]));
  return { schema, passwords: [...passwords].filter((each) => !names.includes(each) && !each.includes(UNKNOWN_VALUE)) };
}
