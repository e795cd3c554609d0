import { expect } from "vitest";
import type { CheckId, DoctorCheck } from "../../../extension/src/server/doctor/check";
import { diagnose } from "../../../extension/src/server/doctor/doctor";
import type { DoctorRequest } from "../../../extension/src/server/doctor/facts";
import type { TestServer } from "../../testbed/database-server";
import { type EnvironmentOptions, loadTestSketch, PASSWORD, type SketchOptions } from "../sketches";

export const ADMIN = { user: "boss", password: "b0ss-pw" };
export const CREATE_ADMIN = `CREATE USER boss@'%' IDENTIFIED BY 'b0ss-pw'; GRANT ALL ON *.* TO boss@'%'`;

export type DoctorOptions = SketchOptions & EnvironmentOptions & Pick<DoctorRequest, "admin" | "boardIp">;

/** Runs the doctor, and asserts that it leaks no password and that every failure has a suggestion. */
export async function runDoctor(sketchOptions: DoctorOptions, text?: string) {
  const diagnosis = await diagnose({
    ...(await loadTestSketch(sketchOptions, text)),
    admin: sketchOptions.admin,
    boardIp: sketchOptions.boardIp,
  });
  expect(JSON.stringify(diagnosis)).not.toMatch(/s3cret-pw|b0ss-pw|undefined/);
  expect(diagnosis.checks.filter(({ status, suggestions }) => status === "fail" && suggestions.length === 0)).toEqual(
    [],
  );
  return {
    ...diagnosis,
    ...(Object.fromEntries(diagnosis.checks.map((check) => [check.id, check])) as Record<CheckId, DoctorCheck>),
  };
}

export function matchResult(status: DoctorCheck["status"], message: RegExp) {
  return { status, message: expect.stringMatching(message) };
}

export function getFirstCode(check: DoctorCheck): string {
  return check.suggestions.find(({ code }) => code)?.code;
}

/** Follows a suggestion: runs the SQL with the password filled in, or restarts the server with the option. */
export async function applySuggestion(db: TestServer, code: string): Promise<void> {
  if (!code.startsWith("[mysqld]")) return void (await db.query(code.replaceAll("<password>", `'${PASSWORD}'`)));
  await db.restart(
    code
      .split("\n")
      .slice(1)
      .map((line) => `--${line.replaceAll(" ", "")}`),
  );
}
