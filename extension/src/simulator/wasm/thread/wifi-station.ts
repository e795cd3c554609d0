import type { WifiProfile, WifiStatus } from "../../../targets/core-profile";
import type { StackTrace } from "../../types";
import type { CoreIssue, WifiIssueCause } from "../core-issues";
import type { SketchClock } from "./clock";
import { Crash, captureStackTrace } from "./exceptions";

/** The bit of the station in `WiFiMode_t`. */
const STATION_MODE = 1;
const JOIN_MICROS = 2_500_000;
const BEGIN_TIMEOUT_MICROS = 10_000_000;
const BEGIN_POLL_MICROS = 100_000;
const NEVER = Number.POSITIVE_INFINITY;
const MIN_ABORTED_JOINS = 3;
/** An issue that the sketch has not run into is reported after the access point has been up for this long. */
const UNOBSERVED_ISSUE_MICROS = 300_000_000;

export interface StationHost {
  readonly clock: Pick<SketchClock, "micros" | "systemMicros" | "wait">;
  /** The connection has ended, and its sockets end with it. */
  onDisconnect(): void;
}

/** The state of Wi-Fi from one boot to the next restart. Any network name and password join. */
export class WifiStation {
  mode = 0;
  autoReconnects: boolean;
  /** Set when the next wake-up from deep sleep is to leave the radio off. */
  disableRadioTrace: StackTrace | undefined;
  private isStackStarted = false;
  private wasModeSet = false;
  /** When the current attempt ends or ended. Undefined before the first. */
  private attemptEndMicros: number | undefined;
  private joinedMicros = NEVER;
  /** Whether it joins as soon as the access point is back. */
  private isRetrying = false;
  private hasJoinFailed = false;
  private abortedJoinCount = 0;
  private linkUpMicros = 0;
  /** Keeps every attempt from starting. */
  private blocker: CoreIssue<WifiIssueCause> | undefined;
  /** What is reported when an attempt fails or the link is lost, and nothing retries. */
  private noRetryIssue: CoreIssue<WifiIssueCause> | undefined;
  private offlineIssue: CoreIssue<WifiIssueCause> | undefined;
  private isIssueObserved = false;

  constructor(
    private readonly profile: WifiProfile,
    private readonly host: StationHost,
    private isLinkUp: boolean,
    disabledRadioTrace?: StackTrace,
  ) {
    this.autoReconnects = profile.autoReconnects;
    this.blocker = disabledRadioTrace && { cause: "radio-disabled", trace: disabledRadioTrace };
  }

  get isOnline(): boolean {
    return this.joinedMicros <= this.host.clock.systemMicros;
  }

  /** Why the board is offline although the access point is up, if it is going to stay so. */
  get issue(): CoreIssue | undefined {
    const isOverdue = this.host.clock.micros - this.linkUpMicros >= UNOBSERVED_ISSUE_MICROS;
    return this.isLinkUp && !this.isOnline && (this.isIssueObserved || isOverdue) ? this.offlineIssue : undefined;
  }

  /** The sketch asks for the status, directly or by using the network. */
  pollStatus(): WifiStatus {
    const { profile, attemptEndMicros } = this;
    if (this.isOnline) {
      this.abortedJoinCount = 0;
      this.setOfflineIssue(undefined);
      return "connected";
    }
    this.isIssueObserved = this.isLinkUp;
    if (attemptEndMicros === undefined) return profile.initialStatus;
    const hasFailed = this.hasJoinFailed && attemptEndMicros <= this.host.clock.micros;
    return hasFailed ? profile.joinFailedStatus : profile.disconnectedStatus;
  }

  /** Without `hasCredentials` it joins the saved network, and one is assumed to be saved. */
  begin(hasCredentials: boolean): WifiStatus {
    const { beginBlocks, beginDisconnects } = this.profile;
    const { clock } = this.host;
    this.enable(STATION_MODE);
    if (hasCredentials && this.blocker?.cause === "credentials-erased") this.blocker = undefined;
    if (hasCredentials && beginDisconnects && this.isOnline) this.leave();
    if (!this.profile.autoReconnects) this.noRetryIssue = { cause: "no-auto-reconnect", trace: captureStackTrace() };
    this.startJoin();
    if (beginBlocks === "never" || (beginBlocks === "unless-mode-was-set" && this.wasModeSet)) return this.pollStatus();
    const endMicros = clock.micros + (this.autoReconnects ? BEGIN_TIMEOUT_MICROS : JOIN_MICROS);
    while (!this.isOnline && clock.micros < endMicros) clock.wait(BEGIN_POLL_MICROS);
    return this.pollStatus() === "connected" ? "connected" : "connect-failed";
  }

  reconnect(): boolean {
    if (!(this.mode & STATION_MODE)) {
      this.setOfflineIssue({ cause: "station-disabled", trace: captureStackTrace() });
      return false;
    }
    if (this.isOnline || this.profile.reconnectAbortsJoin) this.leave();
    this.startJoin();
    return true;
  }

  disconnect(erasesCredentials = this.profile.disconnectErasesCredentials): void {
    this.leave();
    if (erasesCredentials) this.blocker ??= { cause: "credentials-erased", trace: captureStackTrace() };
  }

  setMode(mode: number): void {
    this.wasModeSet = true;
    this.mode = 0;
    this.enable(mode);
    if (!(mode & STATION_MODE)) this.leave();
  }

  /** Adds to the mode, as `WiFi.softAP()` does. */
  enable(modeBits: number): void {
    this.mode |= modeBits;
    if (modeBits !== 0) this.startStack();
  }

  setAutoReconnect(isEnabled: boolean): void {
    this.autoReconnects = isEnabled;
    if (!isEnabled) this.noRetryIssue = { cause: "auto-reconnect-disabled", trace: captureStackTrace() };
  }

  startStack(): void {
    this.isStackStarted = true;
  }

  requireStack(): void {
    if (this.profile.requiresStartBeforeSockets && !this.isStackStarted) throw new Crash("socket-before-wifi");
  }

  setLink(isUp: boolean): void {
    this.isLinkUp = isUp;
    if (isUp) {
      this.linkUpMicros = this.host.clock.micros;
      if (this.isRetrying) this.startJoin();
    } else if (this.joinedMicros !== NEVER) {
      this.dropConnection();
      if (this.autoReconnects) this.startJoin();
      else this.setOfflineIssue(this.noRetryIssue);
    }
  }

  private startJoin(): void {
    if (this.joinedMicros !== NEVER) return;
    this.attemptEndMicros = this.host.clock.micros + JOIN_MICROS;
    this.hasJoinFailed = !this.isLinkUp || this.blocker !== undefined;
    this.isRetrying = !this.isLinkUp && this.autoReconnects;
    if (this.hasJoinFailed) {
      this.setOfflineIssue(this.blocker ?? (this.isRetrying ? undefined : this.noRetryIssue));
      return;
    }
    this.joinedMicros = this.attemptEndMicros;
    if (this.abortedJoinCount < MIN_ABORTED_JOINS) this.setOfflineIssue(undefined);
  }

  /** The sketch ends the connection or the attempt. */
  private leave(): void {
    if (this.isOnline) this.abortedJoinCount = 0;
    else if (this.joinedMicros !== NEVER) this.abortedJoinCount++;
    if (this.abortedJoinCount < MIN_ABORTED_JOINS) this.setOfflineIssue(undefined);
    else if (this.offlineIssue?.cause !== "join-restarted") {
      this.setOfflineIssue({ cause: "join-restarted", trace: captureStackTrace() });
    }
    this.isRetrying = false;
    this.hasJoinFailed = false;
    this.dropConnection();
  }

  private dropConnection(): void {
    this.joinedMicros = NEVER;
    this.host.onDisconnect();
  }

  private setOfflineIssue(issue: CoreIssue<WifiIssueCause> | undefined): void {
    if (issue?.cause !== this.offlineIssue?.cause) this.isIssueObserved = false;
    this.offlineIssue = issue;
  }
}
