import { setTimeout as sleep } from "node:timers/promises";
import type { HttpClient, HttpResponse } from "./http-clients";

const IDLE_TIMEOUT_MS = 30_000;
const MAX_REDIRECTS = 10;
const REDIRECT_STATUSES = [301, 302, 303, 307, 308];
const TRANSIENT_STATUSES = [408, 429, 500, 502, 503, 504];
/** The delay before each retry, unless the response has a `Retry-After` header. */
const RETRY_DELAYS_MS = [1000, 3000, 9000];
const MAX_RETRY_DELAY_MS = 30_000;

export interface DownloadRequest {
  readonly client: HttpClient;
  readonly url: URL;
  /** The `Authorization` header. It is sent only to the origin of `url`. */
  readonly authorization: string | undefined;
  /** Reading stops once the body is longer than this. */
  readonly maxBytes: number;
  readonly onProgress: (byteCount: number) => void;
  readonly signal: AbortSignal | undefined;
}

/** Returns the body at `request.url`, following redirects and retrying transient statuses. Errors have a lowercase clause as their message. */
export async function downloadBody(request: DownloadRequest): Promise<Buffer> {
  let { url } = request;
  let redirectCount = 0;
  let retryCount = 0;
  for (;;) {
    const { status, headers, content } = await sendRequest(request, url);
    if (content) return content;
    const defaultDelayMs = RETRY_DELAYS_MS[retryCount];
    if (REDIRECT_STATUSES.includes(status) && headers.location && redirectCount++ < MAX_REDIRECTS) {
      url = new URL(headers.location, url);
    } else if (TRANSIENT_STATUSES.includes(status) && defaultDelayMs !== undefined) {
      retryCount++;
      const delayMs = /^\d+$/.test(headers["retry-after"] ?? "")
        ? Number(headers["retry-after"]) * 1000
        : defaultDelayMs;
      await sleep(Math.min(delayMs, MAX_RETRY_DELAY_MS), undefined, { signal: request.signal });
    } else {
      throw new Error(`it answered with status ${status}${retryCount > 0 ? ` after ${retryCount} retries` : ""}`);
    }
  }
}

/** Sends one request, and reads `content` if the status is 200. The connection is closed on return. */
async function sendRequest(request: DownloadRequest, url: URL): Promise<HttpResponse & { content?: Buffer }> {
  const { client, authorization, maxBytes, onProgress, signal } = request;
  signal?.throwIfAborted();
  const connection = new AbortController();
  const closeConnection = (): void => connection.abort();
  signal?.addEventListener("abort", closeConnection);
  const idleTimer = setTimeout(closeConnection, IDLE_TIMEOUT_MS);
  const chunks: Buffer[] = [];
  let byteCount = 0;
  try {
    const isAuthorized = authorization !== undefined && url.origin === request.url.origin;
    const response = await client(url, isAuthorized ? { authorization } : {}, connection.signal);
    // Closing the connection makes an unread body emit an error.
    response.body.on("error", () => {});
    if (response.status !== 200) return response;
    for await (const chunk of response.body as AsyncIterable<Buffer>) {
      idleTimer.refresh();
      chunks.push(chunk);
      byteCount += chunk.length;
      if (byteCount > maxBytes) break;
      onProgress(byteCount);
    }
    return { ...response, content: Buffer.concat(chunks) };
  } catch (error) {
    if (connection.signal.aborted) throw new Error(`no data arrived for ${IDLE_TIMEOUT_MS / 1000} seconds`);
    throw byteCount > 0 ? new Error("the connection closed before the download finished") : error;
  } finally {
    clearTimeout(idleTimer);
    signal?.removeEventListener("abort", closeConnection);
    closeConnection();
  }
}
