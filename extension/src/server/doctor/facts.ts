import type { ServerKey } from "../../protocol/authentication";
import type { ConnectCall, SketchModel } from "../../sketch/model";
import type { AccountName } from "../../sql/account";
import type { Schema } from "../../sql/schema/schema";
import type { Account } from "../accounts/accounts";
import type { BoardSourceAddress } from "../accounts/board-address";
import type { SketchStatements } from "../accounts/least-privilege";
import type { ServerSettings } from "../accounts/settings";
import type { LanInterface } from "../network";
import type { ConnectionOptions } from "../target";
import type { BestAttempt } from "../verify-login";
import type { Login, LoginAttempt } from "../wire/login";
import type { ClientProfile } from "../wire/profiles";
import type { BoardAccount } from "./board-account";
import type { SketchReview } from "./review";

export interface DoctorRequest {
  readonly model: SketchModel;
  readonly schema: Schema;
  readonly connect: ConnectCall | undefined;
  readonly connectionOptions: ConnectionOptions;
  /** Overrides the board's address in the sketch. */
  readonly boardIp?: string;
  /** A login that may read the server's accounts. */
  readonly admin?: Login;
  readonly signal: AbortSignal;
  readonly onProgress?: (message: string) => void;
}

/** The results of the login attempts. */
export interface LoginProbe {
  /** The attempt that imitates the sketch's library. */
  readonly libraryAttempt: LoginAttempt;
  readonly bestAttempt: BestAttempt;
  /** The key fingerprint from an earlier connection. */
  readonly rememberedKey: string | undefined;
  /** The sketch's server is this computer, which is unreachable at that address but responds on loopback. */
  readonly answersOnlyOnLoopback: boolean;
}

/** The server's state, as read through a logged-in session. */
export interface ServerState {
  readonly settings: ServerSettings;
  /** The plugins that the server has loaded. */
  readonly plugins: readonly string[] | undefined;
  /** The account that the sketch's login matches from this computer, if the login works or mysql.user is readable. */
  readonly ownAccount: AccountName | undefined;
  readonly accounts: readonly Account[] | undefined;
}

/** Everything that `collectFacts` found. Each check is a pure function of these facts. */
export interface DoctorFacts extends DoctorRequest {
  /** `formatAddress` of the server. */
  readonly server: string;
  readonly profile: ClientProfile;
  readonly interfaces: readonly LanInterface[];
  readonly sketch: SketchStatements;
  /** Undefined when the name does not resolve. */
  readonly ip: string | undefined;
  /** The address that the board connects to. It differs from `ip` if the user has overridden the server. */
  readonly sketchIp: string | undefined;
  readonly sourceAddress: BoardSourceAddress;
  readonly probe?: LoginProbe;
  /** This computer's address or name, as the server sees it. */
  readonly clientHost?: string;
  readonly serverState?: ServerState;
  readonly adminProblem?: string;
  /** The RSA key that the server sent during the admin login. */
  readonly adminKey?: ServerKey;
  /** Why the facts are incomplete although a login succeeded. */
  readonly interruption?: string;
  readonly board?: BoardAccount;
  readonly review?: SketchReview;
}
