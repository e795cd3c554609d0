// The `auth-plugin` check: the sketch's library supports the account's authentication plugin.

import { CAPABILITY } from "../../protocol/constants";
import { CACHING_SHA2, type Greeting, NATIVE_PASSWORD } from "../../protocol/handshake";
import { PASSWORD_PLACEHOLDER } from "../../sql/account";
import { SOCKET_PLUGINS } from "../accounts/accounts";
import { chooseBoardUser } from "../accounts/least-privilege";
import { lacksPlugin, wasRefused } from "../verify-login";
import type { ClientProfile } from "../wire/profiles";
import { INSTALL_CONNECTOR, suggestAlterAccount, suggestCreateAccount, USE_ADMIN_LOGIN } from "./account-suggestions";
import { hasNoAccount } from "./board-account";
import { type CheckResult, fail, pass, type Suggestion, skip, suggestServerOption } from "./check";
import { describeServer } from "./check-handshake";
import { checkKey } from "./check-key";
import type { DoctorFacts, LoginProbe } from "./facts";
import { acceptsUser, getTargetAccount, type TargetAccount } from "./login-blockers";

export function checkPlugin(facts: DoctorFacts): CheckResult {
  const { probe, profile, serverState, model } = facts;
  const greeting = probe?.libraryAttempt.greeting;
  if (!probe || !greeting) return skip("The connection failed before the login.");
  const target = getTargetAccount(facts);
  // For an unknown user, the server requests a random authentication plugin.
  if (
    serverState?.accounts &&
    (!acceptsUser(facts, target.record) || (hasNoAccount(facts) && !probe.bestAttempt.verifiedLogin))
  )
    return skip("There is no matching account to check.");
  const plugin = target.isUntested ? target.record?.plugin : findAttemptedPlugin(probe, greeting);
  if (plugin === undefined) return skip("The login was refused, so the account's method is not known.");
  const adminSuggestions = probe.bestAttempt.verifiedLogin || target.record ? [] : [USE_ADMIN_LOGIN];
  const caveat = adminSuggestions.length > 0 ? " (A server may say the same of a user that does not exist.)" : "";

  if (SOCKET_PLUGINS.includes(plugin)) {
    const { user } = facts.connectionOptions.login;
    const suggestion =
      chooseBoardUser(user) === user
        ? suggestPasswordPlugin(facts, target, greeting)
        : suggestCreateAccount(
            facts,
            "Keep that account, and give the board an account of its own",
            chooseBoardUser(user),
          );
    return fail(
      `The account uses socket authentication (${plugin}), which works only on the server's own computer.${caveat}`,
      suggestion,
      ...adminSuggestions,
    );
  }
  if (
    target.isUntested
      ? serverState?.plugins?.includes(plugin) === false
      : wasRefused(probe.bestAttempt, "pluginNotLoaded")
  ) {
    const turnOn = isAtLeast(greeting, 9) ? [] : [TURN_ON_NATIVE];
    const connector = profile.plugins.includes(CACHING_SHA2) ? [] : [INSTALL_CONNECTOR];
    return fail(
      "The account uses a login method that the server has not loaded.",
      ...connector,
      suggestPasswordPlugin(facts, target, greeting),
      ...turnOn,
    );
  }
  const isUsable = target.isUntested
    ? canUse(profile, plugin, greeting)
    : !lacksPlugin(probe.libraryAttempt) && !lacksPlugin(probe.bestAttempt);
  if (isUsable)
    return checkKey(facts, plugin, probe) ?? pass(`The account uses ${plugin}, which ${model.library.name} supports.`);

  const message = profile.plugins.includes(plugin)
    ? `The server switches the login over to ${plugin}, and ${model.library.name} cannot follow a switch.`
    : `The account uses ${plugin}. A desktop client may support it, but ${model.library.name} does not.${caveat}`;
  return fail(message, ...suggestPluginFixes(plugin, facts, target, greeting), ...adminSuggestions);
}

/** A library with `pluginAuth` starts with the server's default plugin, and reaches another only by a plugin switch. */
function canUse({ plugins, flags, switchesPlugin }: ClientProfile, plugin: string, greeting: Greeting): boolean {
  const first = flags & CAPABILITY.pluginAuth && plugins.includes(greeting.plugin) ? greeting.plugin : NATIVE_PASSWORD;
  return plugins.includes(plugin) && (switchesPlugin || plugin === first);
}

function findAttemptedPlugin({ bestAttempt, libraryAttempt }: LoginProbe, { flavor }: Greeting): string | undefined {
  if (wasRefused(bestAttempt, "socketOnly")) return flavor === "mariadb" ? "unix_socket" : "auth_socket";
  if (wasRefused(bestAttempt, "accessDenied", "tooManyConnections") && !lacksPlugin(libraryAttempt)) return undefined;
  return bestAttempt.plugin?.replace(/^client_/, "");
}

const TURN_ON_NATIVE = suggestServerOption(
  "MySQL 8.4 has mysql_native_password off; it can be turned on",
  "mysql_native_password = ON",
);

function suggestPluginFixes(
  plugin: string,
  facts: DoctorFacts,
  target: TargetAccount,
  greeting: Greeting,
): Suggestion[] {
  const { profile, model } = facts;
  const hasNative = !isAtLeast(greeting, 9);
  const connector =
    model.library.id === "bundled"
      ? { text: "Remove #define MYSQL_DIRECT_NATIVE_ONLY from the sketch." }
      : INSTALL_CONNECTOR;
  if (profile.plugins.includes(plugin)) return [connector];
  if (plugin !== CACHING_SHA2) {
    const needsConnector = greeting.flavor === "mysql" && !profile.plugins.includes(CACHING_SHA2);
    return [...(needsConnector ? [connector] : []), suggestPasswordPlugin(facts, target, greeting)];
  }
  if (!hasNative)
    return [
      { ...connector, text: `${connector.text} ${describeServer(greeting)} has no older method to fall back on.` },
    ];
  const older = suggestAlterAccount(
    facts,
    target.name,
    "Or move the account to the older, weaker method",
    formatIdentifiedClause(NATIVE_PASSWORD, greeting),
  );
  return [connector, older, ...(isAtLeast(greeting, 8.4) ? [TURN_ON_NATIVE] : [])];
}

function suggestPasswordPlugin(facts: DoctorFacts, { name }: TargetAccount, greeting: Greeting): Suggestion {
  const plugin = isAtLeast(greeting, 8) ? CACHING_SHA2 : NATIVE_PASSWORD;
  return suggestAlterAccount(facts, name, `Move the account to ${plugin}`, formatIdentifiedClause(plugin, greeting));
}

function formatIdentifiedClause(plugin: string, { flavor }: Greeting): string {
  return flavor === "mariadb"
    ? `IDENTIFIED VIA ${plugin} USING PASSWORD(${PASSWORD_PLACEHOLDER})`
    : `IDENTIFIED WITH ${plugin} BY ${PASSWORD_PLACEHOLDER}`;
}

function isAtLeast({ flavor, version }: Greeting, mySqlVersion: number): boolean {
  return flavor === "mysql" && Number.parseFloat(version) >= mySqlVersion;
}
