// The `login` check: the server accepts the sketch's user and password.

import { PASSWORD_PLACEHOLDER, quoteAccount } from "../../sql/account";
import type { Account } from "../accounts/accounts";
import { formatNames } from "../format-names";
import { describeLoginOutcome, describeServerError } from "../login-messages";
import { lacksPlugin, wasRefused } from "../verify-login";
import { suggestAlterAccount, suggestCreateAccount, USE_ADMIN_LOGIN } from "./account-suggestions";
import { hasNoAccount } from "./board-account";
import {
  type CheckResult,
  fail,
  markUncertain,
  pass,
  type Suggestion,
  skip,
  suggestServerOption,
  suggestSql,
  warn,
  warnIncomplete,
  warnUncertain,
} from "./check";
import { FREE_CONNECTIONS } from "./check-handshake";
import { checkKey } from "./check-key";
import type { DoctorFacts, LoginProbe } from "./facts";
import {
  acceptsUser,
  findBlockerInAttempt,
  findBlockerInRecord,
  getTargetAccount,
  type LoginBlocker,
  type TargetAccount,
} from "./login-blockers";

export function checkLogin(facts: DoctorFacts): CheckResult {
  const { probe, connectionOptions, serverState } = facts;
  if (!probe?.libraryAttempt.greeting) return skip("The connection failed before the login.");
  const target = getTargetAccount(facts);
  const { user } = connectionOptions.login;
  if (target.isUntested && target.record) {
    if (!acceptsUser(facts, target.record)) return skip("The board would not get this user's account: see Host.");
    if (probe.libraryAttempt.outcome.kind === "no-tls") return checkAttempt(facts, probe, target);
    const blocker = findBlockerInRecord(facts, target.record);
    return blocker
      ? explainBlocker(blocker, facts, target)
      : addExpiryWarning(facts, target, checkAccountRecord(facts, target.record));
  }
  if (serverState?.accounts && !probe.bestAttempt.verifiedLogin) {
    if (!serverState.accounts.some((account) => account.user === user)) {
      return fail(
        `The server has no user named ${user}. User names are case-sensitive.`,
        suggestCreateAccount(facts, "Create it", user),
      );
    }
    if (hasNoAccount(facts) || !acceptsUser(facts, target.record)) {
      return fail(
        `No account of ${user} is open to ${facts.sourceAddress.kind === "unknown" ? `this computer (${facts.clientHost})` : "the board"}: see Host.`,
        suggestCreateAccount(facts, "Create one", user),
      );
    }
  }
  const blocker = findBlockerInAttempt(facts, probe, target.record);
  const result = blocker ? explainBlocker(blocker, facts, target) : checkAttempt(facts, probe, target);
  return addExpiryWarning(facts, target, result);
}

/** Checks an account that this computer cannot log in to, and whose record shows no blocker. */
function checkAccountRecord({ serverState }: DoctorFacts, record: Account): CheckResult {
  const account = `The board's account ${quoteAccount(record)}`;
  if (!record.matchesPassword()) {
    return warnUncertain(
      `${account} is open. Its password cannot be tested from this computer, which does not match that account.`,
    );
  }
  const { max_user_connections: connections = "0", init_connect: onConnect } = serverState?.settings.variables ?? {};
  const unseen = [
    ...record.limits,
    ...(connections === "0" ? [] : ["the server's max_user_connections"]),
    ...(onConnect ? ["the server's init_connect statement"] : []),
  ];
  const result = pass(`${account} is open, and has this password.`);
  if (unseen.length === 0) return result;
  return markUncertain(
    result,
    `Whether ${formatNames(unseen)} currently blocks the board cannot be checked from this computer.`,
  );
}

function addExpiryWarning(facts: DoctorFacts, { record }: TargetAccount, result: CheckResult): CheckResult {
  if (result.status !== "pass" || !record || record.daysLeft === Infinity) return result;
  const days = Math.ceil(record.daysLeft);
  const message = `${result.message} The password expires in ${days} ${days === 1 ? "day" : "days"}, and a board cannot change it.`;
  return {
    ...result,
    ...warn(message, suggestAlterAccount(facts, record, "Disable its expiry", "PASSWORD EXPIRE NEVER")),
  };
}

function checkAttempt(facts: DoctorFacts, probe: LoginProbe, { name }: TargetAccount): CheckResult {
  const { bestAttempt, libraryAttempt } = probe;
  const { outcome } = bestAttempt;
  if (libraryAttempt.outcome.kind === "no-tls") {
    const suggestion = suggestServerOption(
      "Give the server a certificate",
      "ssl-cert = server-cert.pem\nssl-key = server-key.pem",
    );
    return fail(describeLoginOutcome(libraryAttempt, facts.server), suggestion);
  }
  if (bestAttempt.verifiedLogin && lacksPlugin(libraryAttempt)) {
    return fail(`The user and password are right, but ${facts.model.library.name} is refused: see Login method.`, {
      text: "Follow a suggestion under Login method.",
    });
  }
  if (
    bestAttempt.verifiedLogin &&
    bestAttempt.plugin &&
    checkKey(facts, bestAttempt.plugin, probe)?.status === "fail"
  ) {
    return fail("The user and password are right, but the board will not log in: see Login method.", {
      text: "Follow a suggestion under Login method.",
    });
  }
  if (bestAttempt.verifiedLogin)
    return pass(`${facts.connectionOptions.login.user} can log in the way ${facts.model.library.name} does.`);
  const isWithheld = outcome.kind === "key-changed" || outcome.kind === "certificate-changed";
  if (lacksPlugin(bestAttempt) || wasRefused(bestAttempt, "socketOnly", "pluginNotLoaded") || isWithheld) {
    return skip("The password could not be tried: see Login method.");
  }
  if (outcome.kind !== "refused") {
    const text =
      outcome.kind === "password-too-long" ? "Choose a shorter password." : "See the server's error log for details.";
    return fail(describeLoginOutcome(bestAttempt, facts.server), { text });
  }
  const errorText = describeServerError(outcome);
  if (wasRefused(bestAttempt, "tooManyConnections"))
    return fail(`The server has too many connections: ${errorText}`, ...FREE_CONNECTIONS);
  if (wasRefused(bestAttempt, "tooManyUserConnections")) {
    return fail(
      `The user has too many connections: ${errorText}`,
      suggestSql("Remove the limit", "SET GLOBAL max_user_connections = 0;"),
    );
  }
  if (wasRefused(bestAttempt, "userLimitReached")) {
    const limits = "WITH MAX_USER_CONNECTIONS 0 MAX_CONNECTIONS_PER_HOUR 0 MAX_QUERIES_PER_HOUR 0";
    return fail(
      `The account has reached a limit: ${errorText}`,
      suggestAlterAccount(facts, name, "Remove its limits", limits),
    );
  }
  if (wasRefused(bestAttempt, "blockedAfterFailures")) {
    return fail(
      `The account is blocked after too many wrong passwords: ${errorText}`,
      suggestSql("Remove the block", "FLUSH PRIVILEGES;"),
    );
  }
  return fail(describeLoginOutcome(bestAttempt, facts.server), { text: "See the server's error log for details." });
}

function explainBlocker(blocker: LoginBlocker, facts: DoctorFacts, { name, record }: TargetAccount): CheckResult {
  const { user } = facts.connectionOptions.login;
  const account = name ? quoteAccount(name) : user;
  const alter = (purpose: string, change: string): Suggestion => suggestAlterAccount(facts, name, purpose, change);
  const span = facts.connect?.password.known ? facts.connect.password.span : undefined;
  const correctSketch = {
    text: "Correct the user or the password in the connect call. A Wi-Fi password is easily passed by mistake.",
  };
  const setPassword = alter("Or give the account the sketch's password", `IDENTIFIED BY ${PASSWORD_PLACEHOLDER}`);
  const useTls = { text: "Or use TLS on the board: the bundled connector has use_tls() for boards with a TLS client." };
  switch (blocker) {
    case "wrong-password":
      return { ...fail(`The password is wrong for ${account}.`, correctSketch, setPassword), span };
    case "denied": {
      if (record) {
        const message = `Access denied (error 1045) for ${account}, and its account record shows no cause.`;
        return {
          ...fail(message, correctSketch, setPassword, { text: "See the server's error log for details." }),
          span,
        };
      }
      const tls = facts.probe?.bestAttempt.greeting?.offersTls
        ? "a client certificate (REQUIRE X509)"
        : "TLS (REQUIRE SSL or X509), which this server does not offer";
      const message = `Access denied (error 1045). The password is wrong, or ${user} has no account for this computer (${facts.clientHost}), or the account requires ${tls}. The server does not say which.`;
      return {
        ...fail(
          message,
          correctSketch,
          setPassword,
          suggestCreateAccount(facts, "If there is no account yet, create it", user),
          USE_ADMIN_LOGIN,
        ),
        span,
      };
    }
    case "locked":
      return fail(`The account ${account} is locked.`, alter("Unlock it", "ACCOUNT UNLOCK"));
    case "expired":
      return fail(
        `The password of ${account} has expired, and a board cannot change it.`,
        alter("Set it again, without expiry", `IDENTIFIED BY ${PASSWORD_PLACEHOLDER} PASSWORD EXPIRE NEVER`),
      );
    case "account-tls":
      return fail(
        `The account ${account} requires TLS, which the sketch does not use.`,
        alter("On a network that you trust, drop the requirement", "REQUIRE NONE"),
        useTls,
      );
    case "certificate": {
      const cause = `The account ${account} requires TLS with a client certificate (REQUIRE X509, ISSUER or SUBJECT) or one cipher`;
      const drop = alter("On a network that you trust, drop the requirement", "REQUIRE NONE");
      if (!facts.profile.tls) return fail(`${cause}, and the sketch does not use TLS.`, drop);
      const uncertainty =
        "The board's TLS client must provide it. This test has no client certificate, so the login was not verified.";
      return warnIncomplete(`${cause}. ${uncertainty}`, alter("Require only TLS", "REQUIRE SSL"));
    }
    case "offline":
      return fail(
        "The server is in offline mode, and accepts only administrators (error 3032).",
        suggestSql("When the maintenance is over, disable offline mode", "SET GLOBAL offline_mode = OFF;"),
      );
    case "server-tls":
      return fail(
        "The server requires TLS of every client, and the sketch does not use it.",
        suggestServerOption("On a network that you trust, drop the requirement", "require_secure_transport = OFF"),
        useTls,
      );
  }
}
