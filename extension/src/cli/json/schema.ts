import type { SchemaSnapshot } from "../../server/save-schema/snapshot";

export function toSchemaJson(file: string, { tables, procedures, notes }: SchemaSnapshot): object {
  return { file, tables, procedures, notes };
}
