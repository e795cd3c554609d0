import { isIP } from "node:net";
import { InputError } from "../../base/input-error";
import { readAccounts, readLoadedPlugins } from "../accounts/accounts";
import { inferSourceAddress, type SourceAddressInputs } from "../accounts/board-address";
import { collectSketchStatements } from "../accounts/least-privilege";
import { findBestAccounts } from "../accounts/match";
import { splitAccount } from "../accounts/read-privileges";
import { readServerSettings } from "../accounts/settings";
import { formatAddress } from "../address";
import { getKeyFingerprint } from "../key-statements";
import { describeLoginOutcome } from "../login-messages";
import { Session, type VerifiedLogin } from "../session";
import { getDefaultDatabase, getKnownValue, getLoginKey } from "../target";
import { attemptLogin, resolveServer } from "../verify-login";
import { type LoginAttempt, tryLogin } from "../wire/login";
import { FULL_PROFILE, getClientProfile } from "../wire/profiles";
import { findBoardAccount, getClientAddress } from "./board-account";
import type { DoctorFacts, DoctorRequest, LoginProbe, ServerState } from "./facts";
import { reviewSketch } from "./review";

/** Performs all of the doctor's network I/O. It executes none of the sketch's statements and changes nothing. */
export async function collectFacts(request: DoctorRequest): Promise<DoctorFacts> {
  const { model, connectionOptions, connect, signal, onProgress } = request;
  const server = formatAddress(connectionOptions.address);
  const [ip] = await resolveServer(connectionOptions, signal);
  const written = getKnownValue(connect?.host);
  // A host name in the sketch is not resolved if the user has overridden the server.
  const sketchIp = connectionOptions.replaced && written !== undefined && isIP(written) ? written : ip;
  const interfaces = connectionOptions.network.interfaces();
  const addressInputs = { network: model.network, boardIp: request.boardIp, serverIp: sketchIp, interfaces };
  const sketch = collectSketchStatements(
    model.queries.filter((query) => !query.connect || !connect || getLoginKey(query.connect) === getLoginKey(connect)),
    connectionOptions.database,
  );
  let facts: DoctorFacts = {
    ...request,
    server,
    profile: getClientProfile(model, connect),
    interfaces,
    sketch,
    ip,
    sketchIp,
    sourceAddress: inferSourceAddress(addressInputs),
  };
  if (ip === undefined) return facts;

  onProgress?.(`Logging in as ${model.library.name} does`);
  const probe = await probeLogin(facts, ip);
  const clientHost = parseClientHost(probe.bestAttempt);
  const admin = await loginAsAdmin({ ...facts, probe }, ip);
  const sourceAddress = inferSourceAddress({ ...addressInputs, clientHost });
  facts = {
    ...facts,
    probe,
    clientHost,
    sourceAddress,
    adminProblem: admin.problem,
    adminKey: admin.verifiedLogin?.key,
  };

  onProgress?.("Reading the accounts and grants");
  return catchInterruption(facts, () =>
    withSession(probe.bestAttempt.verifiedLogin, signal, (own) =>
      withSession(admin.verifiedLogin, signal, (adminSession) =>
        collectSessionFacts(facts, addressInputs, own, adminSession),
      ),
    ),
  );
}

/** Returns the facts collected so far if `work` fails with an InputError, such as a lost connection. */
async function catchInterruption(known: DoctorFacts, work: () => Promise<DoctorFacts>): Promise<DoctorFacts> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...known, interruption: error.message };
  }
}

async function collectSessionFacts(
  initialFacts: DoctorFacts,
  addressInputs: SourceAddressInputs,
  own?: Session,
  admin?: Session,
): Promise<DoctorFacts> {
  const session = admin ?? own;
  if (!session) return initialFacts;
  const [[currentUser = ""] = []] = await session.queryRows("SELECT USER()");
  const clientHost = splitAccount(currentUser).host;
  const locatedFacts = {
    ...initialFacts,
    clientHost,
    sourceAddress: inferSourceAddress({ ...addressInputs, clientHost }),
  };
  const serverState = await readServerState(locatedFacts, session, own);
  const adminProblem =
    admin && !serverState.accounts ? "The admin login may not read mysql.user." : initialFacts.adminProblem;
  const facts = {
    ...locatedFacts,
    serverState,
    adminProblem,
    board: findBoardAccount({ ...locatedFacts, serverState }),
  };
  return catchInterruption(facts, async () => ({
    ...facts,
    review: await reviewSketch(facts, serverState, own, serverState.accounts && session),
  }));
}

function withSession<T>(
  verifiedLogin: VerifiedLogin | undefined,
  signal: AbortSignal,
  work: (session?: Session) => Promise<T>,
): Promise<T> {
  return verifiedLogin ? Session.use(verifiedLogin, { signal }, work) : work();
}

async function probeLogin(facts: DoctorFacts, ip: string): Promise<LoginProbe> {
  const { connectionOptions, connect, profile, server, signal } = facts;
  const { network, keys, address, login } = connectionOptions;
  const rememberedKey = await keys.get(server);
  const endpoint = { ip, port: address.port, network };
  const { key, tls } = profile.identification ?? {};
  const expectedKey = rememberedKey ?? (key && getKeyFingerprint(key));
  const expectedCertificate = tls?.kind === "pinned-certificate" ? getKnownValue(tls.fingerprint) : undefined;
  const request = {
    ...login,
    endpoint,
    profile,
    database: getDefaultDatabase(connect?.database, connectionOptions.database),
    expectedKey,
    expectedCertificate,
    signal,
  };
  const { libraryAttempt, bestAttempt } = await attemptLogin(request);
  if (bestAttempt.key && !rememberedKey && bestAttempt.outcome.kind !== "key-changed")
    await keys.set(server, bestAttempt.key.fingerprint);

  let answersOnlyOnLoopback = false;
  if (libraryAttempt.outcome.kind === "unreachable" && facts.interfaces.some((lan) => lan.address === ip)) {
    const loopback = { ...endpoint, ip: "127.0.0.1" };
    const probe = await tryLogin({
      user: "arduino-mysql-probe",
      password: "",
      endpoint: loopback,
      profile: FULL_PROFILE,
      signal,
    });
    answersOnlyOnLoopback = probe.greeting !== undefined || probe.outcome.kind === "refused";
  }
  return { libraryAttempt, bestAttempt, rememberedKey, answersOnlyOnLoopback };
}

async function loginAsAdmin(
  { admin, connectionOptions, probe, server, signal }: DoctorFacts,
  ip: string,
): Promise<{ verifiedLogin?: VerifiedLogin; problem?: string }> {
  if (!admin || !probe?.bestAttempt.greeting) return {};
  const endpoint = { ip, port: connectionOptions.address.port, network: connectionOptions.network };
  const request = {
    ...admin,
    endpoint,
    profile: FULL_PROFILE,
    expectedKey: await connectionOptions.keys.get(server),
    signal,
  };
  const { bestAttempt } = await attemptLogin(request);
  return bestAttempt.verifiedLogin
    ? { verifiedLogin: bestAttempt.verifiedLogin }
    : { problem: `The admin login failed. ${describeLoginOutcome(bestAttempt, server)}` };
}

async function readServerState(facts: DoctorFacts, session: Session, own: Session | undefined): Promise<ServerState> {
  const settings = await readServerSettings(session);
  const accounts = await readAccounts(session, facts.connectionOptions.login, settings);
  const plugins = accounts && (await readLoadedPlugins(session));
  const [[current] = []] = (await own?.queryRows("SELECT CURRENT_USER()")) ?? [];
  if (current !== undefined) return { settings, plugins, accounts, ownAccount: splitAccount(current) };
  // The login failed, and its error does not identify which of two equally specific accounts was selected.
  const [likely, alternative] = findBestAccounts(accounts ?? [], getClientAddress(facts) ?? "", settings);
  return { settings, plugins, accounts, ownAccount: alternative ? undefined : likely };
}

function parseClientHost({ outcome }: LoginAttempt): string | undefined {
  return outcome.kind === "refused"
    ? /(?:^Host |'@)'([\w.:-]+)'(?! to database)/.exec(outcome.message)?.[1]
    : undefined;
}
