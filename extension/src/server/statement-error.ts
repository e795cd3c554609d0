import { InputError } from "../base/input-error";
import type { ServerError } from "../protocol/packets";

/** The server rejected a statement. The session remains usable. */
export class StatementError extends InputError implements ServerError {
  constructor(
    readonly errno: number,
    message: string,
  ) {
    super(message);
  }
}

/** Returns the StatementError of `work`, or undefined if it succeeds. Other errors are rethrown. */
export async function catchStatementError(work: Promise<unknown>): Promise<StatementError | undefined> {
  try {
    await work;
    return undefined;
  } catch (error) {
    if (error instanceof StatementError) return error;
    throw error;
  }
}

/** Returns the result of `work`, or undefined if it throws a StatementError. */
export async function ignoreStatementError<T>(work: Promise<T>): Promise<T | undefined> {
  return (await catchStatementError(work)) ? undefined : work;
}
