import { randomBytes } from "node:crypto";
import {
  computeNativeAuthResponse,
  computeSha2AuthResponse,
  encryptPassword,
  fitsKey,
  normalizeCertificatePin,
  parseServerKey,
  type ServerKey,
} from "../../protocol/authentication";
import { CAPABILITY, COMMAND, MARKER, SHA2_MESSAGE } from "../../protocol/constants";
import {
  CACHING_SHA2,
  decodeGreeting,
  decodePluginSwitch,
  encodeLogin,
  encodeLoginHeader,
  type Greeting,
  NATIVE_PASSWORD,
} from "../../protocol/handshake";
import { decodeError, encodeCommand, type ServerError } from "../../protocol/packets";
import type { Endpoint } from "../network";
import { Channel, ChannelError } from "./channel";
import { type ClientProfile, getCollation } from "./profiles";

export interface Login {
  readonly user: string;
  readonly password: string;
}

export interface LoginRequest extends Login {
  readonly endpoint: Endpoint;
  readonly profile: ClientProfile;
  readonly database?: string;
  /** The password is not sent under any other key. */
  readonly expectedKey?: string;
  /** The password is not sent over TLS with any other certificate. */
  readonly expectedCertificate?: string;
  /** Also read the RSA key of sha256_password, to which MySQL sends some unknown users. No password is sent under it. */
  readonly requestsSha256Key?: boolean;
  readonly signal: AbortSignal;
}

export type LoginOutcome =
  | {
      readonly kind:
        | "accepted"
        | "silent"
        | "closed"
        | "no-tls"
        | "key-changed"
        | "certificate-changed"
        | "password-too-long";
    }
  | { readonly kind: "unreachable"; readonly code: string }
  | { readonly kind: "foreign"; readonly protocol: "x" | "http" | "ssh" | "unknown" }
  | ({ readonly kind: "refused" } & ServerError)
  /** The server requested `LoginAttempt.plugin`, which this client does not support. */
  | { readonly kind: "plugin" };

interface Observed {
  greeting?: Greeting;
  greetingMs?: number;
  plugin?: string;
  key?: ServerKey;
  /** SHA-256 of the server's certificate, as 64 lowercase hex digits. */
  certificateFingerprint?: string;
  /** The server confirmed the password, regardless of the final outcome. */
  passwordConfirmed?: boolean;
}

export type LoginAttempt = Readonly<Observed> & { readonly outcome: LoginOutcome };

const SHA256 = { plugin: "sha256_password", requestKey: 1 } as const;
const X_PROTOCOL_NOTICE = 0x0b;
const MAX_ROUNDS = 16;

/**
 * Logs in with the same bytes as the board's library, which mysql2 cannot do, and logs out. It always completes the
 * handshake, since a server blocks a host that aborts too many.
 */
export async function tryLogin(request: LoginRequest): Promise<LoginAttempt> {
  request.signal.throwIfAborted();
  const channel = new Channel(request.endpoint, request.signal);
  const observed: Observed = {};
  try {
    const outcome = await performHandshake(channel, request, observed).catch((error: unknown) =>
      classifyChannelError(error, channel, observed),
    );
    return { ...observed, outcome };
  } finally {
    channel.close();
  }
}

async function performHandshake(channel: Channel, request: LoginRequest, observed: Observed): Promise<LoginOutcome> {
  await channel.open();
  const opened = performance.now();
  const first = await channel.read();
  if (first[0] === MARKER.error) return { kind: "refused", ...decodeError(first) };
  const greeting = decodeGreeting(first);
  if (!greeting) return { kind: "foreign", protocol: first[0] === X_PROTOCOL_NOTICE ? "x" : "unknown" };
  observed.greeting = greeting;
  observed.greetingMs = performance.now() - opened;
  const outcome = await new Authentication(channel, request, observed, greeting).run();
  await channel.waitForClose();
  return outcome;
}

async function classifyChannelError(error: unknown, channel: Channel, observed: Observed): Promise<LoginOutcome> {
  if (!(error instanceof ChannelError)) throw error;
  if (error.reason === "unreachable") return { kind: "unreachable", code: error.code };
  if (error.reason === "silent" && !observed.greeting) {
    // A web server, unlike MySQL, waits for the client to send first.
    channel.writeRaw(Buffer.from("HEAD / HTTP/1.0\r\n\r\n"));
    await channel.read(1000).catch(() => undefined);
  }
  const text = channel.unread.toString("latin1");
  if (text.startsWith("HTTP/")) return { kind: "foreign", protocol: "http" };
  if (text.startsWith("SSH-")) return { kind: "foreign", protocol: "ssh" };
  return error.reason === "foreign" ? { kind: "foreign", protocol: "unknown" } : { kind: error.reason };
}

class Authentication {
  private nonce: Buffer;
  private plugin = NATIVE_PASSWORD;
  private readonly secure: boolean;
  /** Set when the library would abort. From then on no password is sent, only what completes the handshake. */
  private abortOutcome: LoginOutcome | undefined;

  constructor(
    private readonly channel: Channel,
    private readonly request: LoginRequest,
    private readonly observed: Observed,
    private readonly greeting: Greeting,
  ) {
    this.nonce = greeting.nonce;
    this.secure = request.profile.tls && greeting.offersTls;
    if (request.profile.tls && !greeting.offersTls && !request.profile.isTlsOptional)
      this.abortOutcome = { kind: "no-tls" };
    if (request.profile.plugins.includes(greeting.plugin)) this.plugin = greeting.plugin;
  }

  async run(): Promise<LoginOutcome> {
    const { profile, user, database = "", expectedCertificate } = this.request;
    const flags = profile.flags | (database ? CAPABILITY.connectWithDb : 0) | (this.secure ? CAPABILITY.ssl : 0);
    const collation = getCollation(profile.charset, this.greeting);
    if (this.secure) {
      this.channel.write(encodeLoginHeader(flags, collation));
      const fingerprint = normalizeCertificatePin(await this.channel.startTls());
      this.observed.certificateFingerprint = fingerprint;
      if (expectedCertificate !== undefined && normalizeCertificatePin(expectedCertificate) !== fingerprint) {
        this.abortOutcome = { kind: "certificate-changed" };
      }
    }
    this.observed.plugin = this.plugin;
    const login = { flags, collation, user, database: Buffer.from(database), plugin: this.plugin };
    this.channel.write(encodeLogin({ ...login, authResponse: this.computeAuthResponse() }));
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const packet = await this.channel.read();
      if (packet[0] === MARKER.error) return this.abortOutcome ?? { kind: "refused", ...decodeError(packet) };
      if (packet[0] === MARKER.ok) return this.finish();
      if (packet[0] === MARKER.switchPlugin) this.switchPlugin(packet);
      else if (this.plugin === SHA256.plugin && this.request.requestsSha256Key) this.readSha256Key(packet);
      else if (this.plugin !== CACHING_SHA2) this.channel.write(this.computeAuthResponse());
      else if (packet[1] === SHA2_MESSAGE.fullAuthentication) await this.sendPassword();
      else if (packet[1] === SHA2_MESSAGE.fastAuthSuccess) this.observed.passwordConfirmed = true;
    }
    return { kind: "foreign", protocol: "unknown" };
  }

  private switchPlugin(packet: Buffer): void {
    const { plugin, nonce } = decodePluginSwitch(packet);
    const { plugins, switchesPlugin } = this.request.profile;
    this.plugin = plugin;
    this.nonce = nonce;
    if (this.abortOutcome?.kind !== "plugin") this.observed.plugin = plugin;
    if (!switchesPlugin || !plugins.includes(plugin)) this.abortOutcome ??= { kind: "plugin" };
    this.channel.write(this.computeAuthResponse());
  }

  private computeAuthResponse(): Buffer {
    const password = this.abortOutcome ? "" : this.request.password;
    if (this.plugin === NATIVE_PASSWORD) return computeNativeAuthResponse(password, this.nonce);
    if (this.plugin === SHA256.plugin && this.request.requestsSha256Key) return Buffer.from([SHA256.requestKey]);
    if (this.plugin === "client_ed25519") return Buffer.alloc(64);
    if (this.plugin !== CACHING_SHA2 || !password) return Buffer.from([0]);
    // With TLS no key is sent, and a valid response distinguishes a wrong password from a missing certificate.
    if (this.secure) return computeSha2AuthResponse(password, this.nonce);
    // A response that misses the server's cache forces full authentication, which reveals the key. The board goes
    // through it after every server restart.
    return randomBytes(32);
  }

  private readSha256Key(packet: Buffer): void {
    const key = parseServerKey(packet.toString("latin1", 1));
    if (!key) throw new ChannelError("foreign");
    this.observed.key = key;
    this.channel.write(Buffer.alloc(key.bits / 8));
  }

  private async sendPassword(): Promise<void> {
    const { password, expectedKey } = this.request;
    if (this.secure) return this.channel.write(Buffer.from(`${this.abortOutcome ? "" : password}\0`));
    this.channel.write(Buffer.from([SHA2_MESSAGE.requestKey]));
    const key = parseServerKey((await this.channel.read()).toString("latin1", 1));
    if (!key) throw new ChannelError("foreign");
    this.observed.key = key;
    if (expectedKey && key.fingerprint !== expectedKey) this.abortOutcome ??= { kind: "key-changed" };
    if (!fitsKey(password, key)) this.abortOutcome ??= { kind: "password-too-long" };
    this.channel.write(this.abortOutcome ? Buffer.alloc(key.bits / 8) : encryptPassword(password, this.nonce, key));
  }

  /** MariaDB accepts an expired password and then rejects every statement, so one statement is sent. */
  private async finish(): Promise<LoginOutcome> {
    this.channel.writeCommand(encodeCommand(COMMAND.query, "DO 1"));
    const reply = await this.channel.read();
    this.channel.writeCommand(encodeCommand(COMMAND.quit));
    return (
      this.abortOutcome ??
      (reply[0] === MARKER.error ? { kind: "refused", ...decodeError(reply) } : { kind: "accepted" })
    );
  }
}
