import * as http from "node:http";
import * as https from "node:https";
import type { Readable } from "node:stream";
import { checkServerIdentity } from "node:tls";
import { urlToHttpOptions } from "node:url";

export interface HttpResponse {
  readonly status: number;
  readonly headers: http.IncomingHttpHeaders;
  readonly body: Readable;
}

/** Sends one GET request. It follows no redirect. Aborting `signal` closes the connection. */
export type HttpClient = (url: URL, headers: Record<string, string>, signal: AbortSignal) => Promise<HttpResponse>;

export interface TlsOptions {
  /** Replaces the trusted certificates. */
  readonly ca: string[] | undefined;
  readonly rejectUnauthorized: boolean;
}

/** Each defaults to its environment variable: `HTTP_PROXY`, `HTTPS_PROXY` and `NO_PROXY`. */
export interface ProxyOptions {
  readonly httpProxy: string | undefined;
  readonly httpsProxy: string | undefined;
  readonly noProxy: string | undefined;
}

/**
 * Uses Node's `http` and `https`, which an editor patches to apply its proxy and the system's certificates. VS Code
 * patches the global `fetch` too, but Arduino IDE 2 does not.
 */
export function createEditorClient(tls: TlsOptions): HttpClient {
  return (url, headers, signal) =>
    new Promise((resolve, reject) => {
      // While the editor's agent waits for a proxy, the request has no socket, and reports no abort.
      signal.addEventListener("abort", () => reject(signal.reason));
      const options: https.RequestOptions = {
        ...{ ...tls, headers, signal },
        // Through a proxy, VS Code's agent would check the certificate of an IP address against "localhost".
        checkServerIdentity: (_, certificate) => checkServerIdentity(urlToHttpOptions(url).hostname ?? "", certificate),
      };
      (url.protocol === "https:" ? https : http)
        .get(url, options, (body) => resolve({ status: body.statusCode ?? 0, headers: body.headers, body }))
        .on("error", reject);
    });
}

/** Uses `proxy`, whatever the editor's settings are. */
export function createProxyClient(tls: TlsOptions, proxy: ProxyOptions): HttpClient {
  return async (url, headers, signal) => {
    const { EnvHttpProxyAgent, request } = await import("undici");
    signal.throwIfAborted();
    const dispatcher = new EnvHttpProxyAgent({ ...proxy, connect: tls, requestTls: tls });
    signal.addEventListener("abort", () => void dispatcher.destroy(signal.reason));
    const response = await request(url, { dispatcher, headers });
    return { status: response.statusCode, headers: response.headers, body: response.body };
  };
}
