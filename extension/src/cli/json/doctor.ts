import type { Diagnosis } from "../../server/doctor/doctor";
import { formatSuggestion } from "../doctor-suggestion";

export function toDoctorJson({ ok, checks, accountSql, serverKey }: Diagnosis): object {
  return {
    ok,
    checks: checks.map(({ id, status, unknown = false, message, suggestions }) => ({
      id,
      status,
      unknown,
      message,
      fix: suggestions.length > 0 ? suggestions.map(formatSuggestion).join("\n") : null,
      remedies: suggestions.map(({ text, code }) => ({ text, code: code ?? null })),
    })),
    accountSql,
    serverKey: serverKey ?? null,
  };
}
