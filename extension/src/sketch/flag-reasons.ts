import type { ConnectCall, StaticValue } from "./model";
import type { BuildFlags } from "./source";

/**
 * Replaces the `reason` of each unknown login value that a build flag causes. The default reason shows `missingName`,
 * and with `-DPASSWORD="word"`, whose quotes the build drops, that name is the password.
 */
export function withFlagReasons(connect: ConnectCall, flags: BuildFlags | undefined): ConnectCall {
  if (!flags) return connect;
  const withReason = <T>(setting: StaticValue<T>): StaticValue<T> => {
    const missingName = setting.known ? undefined : setting.missingName;
    const define = flags.defines.find(({ name, value, isKnown }) =>
      isKnown ? missingName && value.split(/[^\w$]+/).includes(missingName) : name === missingName,
    );
    if (!define) return setting;
    const reason = define.isKnown
      ? `build_flags gives ${define.name} no text in quotes; write -D${define.name}=\\"…\\"`
      : `build_flags takes ${define.name} from a variable that is not set here`;
    return { known: false, reason };
  };
  const { host, port, user, password, database } = connect;
  return {
    ...connect,
    host: withReason(host),
    port: withReason(port),
    user: withReason(user),
    password: withReason(password),
    database: database && withReason(database),
  };
}
