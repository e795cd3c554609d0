/** An error that the user can fix. Its message states the cause and the fix, and is shown without a stack trace. */
export class InputError extends Error {
  override readonly name = "InputError";
}

export function getErrorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function getErrorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}
