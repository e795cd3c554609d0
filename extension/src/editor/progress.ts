import * as vscode from "vscode";

/** Shows a notification with a Cancel button. An error after cancellation becomes a silent CancellationError. */
export async function withCancellableProgress<T>(
  title: string,
  task: (signal: AbortSignal, report: (fraction: number) => void) => Promise<T>,
): Promise<T> {
  const options = { title, location: vscode.ProgressLocation.Notification, cancellable: true };
  return vscode.window.withProgress(options, async (progress, token) => {
    const controller = new AbortController();
    token.onCancellationRequested(() => controller.abort());
    let reportedFraction = 0;
    const report = (fraction: number): void => {
      if (fraction - reportedFraction < 0.01) return;
      progress.report({ increment: 100 * (fraction - reportedFraction) });
      reportedFraction = fraction;
    };
    try {
      return await task(controller.signal, report);
    } catch (error) {
      throw token.isCancellationRequested ? new vscode.CancellationError() : error;
    }
  });
}
