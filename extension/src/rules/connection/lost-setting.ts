import type { Fix } from "../../base/diagnostic";
import { usesLatin1 } from "../../sketch/charset";
import type { Session } from "../../sketch/flow/connection-facts";
import type { SendCall } from "../../sketch/flow/facts";
import type { ConnectCall, SketchModel } from "../../sketch/model";
import { getSentTemplates } from "../../sketch/queries";
import { renderSql } from "../../sketch/sql/rendered";
import { getPlaceholders } from "../../sketch/string-template";
import type { Statement } from "../../sql/statement";
import { CONNECTOR_APIS } from "../../targets/connector-api";
import type { Rule, RuleReport } from "../rule";
import { createFix, formatLineReference, insertAt } from "../support/edits";
import { dependsOnSetting, listSessionSettings, type SessionSetting } from "./session-settings";

interface SentStatement {
  readonly send: SendCall;
  readonly statement: Statement;
  readonly settings: readonly SessionSetting[];
  readonly hasText: boolean;
}

interface SessionTrace {
  readonly session: Session;
  readonly sent: readonly SentStatement[];
  readonly connect: ConnectCall | undefined;
}

export const lostSetting: Rule = {
  id: "lost-setting",
  severity: "warning",
  category: "connection",
  description:
    "Session state, such as `USE` or `SET NAMES`, is set after one login and needed after another. Send it after every login.",
  needsWholeSketch: true,
  check({ model }) {
    const sessions = [...model.facts.connections.sessions.values()];
    if (sessions.length < 2) return [];
    const sessionTraces = sessions.flatMap((session) => traceSession(model, session) ?? []);
    return sessionTraces.flatMap((first) =>
      first.sent.flatMap(({ send, settings }) =>
        settings.flatMap((setting) => reportLoss(model, send, setting, first, sessionTraces) ?? []),
      ),
    );
  },
};

/** Returns undefined if any statement's text is unknown, since that one may restore the setting. */
function traceSession({ connects }: SketchModel, session: Session): SessionTrace | undefined {
  const sent: SentStatement[] = [];
  for (const send of session.sends) {
    for (const text of getSentTemplates(send)) {
      if (text[0]?.kind !== "literal") return undefined;
      const hasText = getPlaceholders(text).some(({ type }) => type === "text");
      for (const statement of renderSql(text).statements)
        sent.push({ send, statement, hasText, settings: listSessionSettings(statement) });
    }
  }
  return { session, sent, connect: connects.find(({ span }) => span === session.login.span) };
}

function reportLoss(
  model: SketchModel,
  { site }: SendCall,
  setting: SessionSetting,
  first: SessionTrace,
  sessionTraces: readonly SessionTrace[],
): RuleReport | undefined {
  const setsSetting = ({ settings }: SentStatement): boolean =>
    settings.some(({ kind, name }) => kind === setting.kind && name === setting.name);
  // A statement that only behaves differently without the setting needs it only if it was intended to run with it.
  const isIntended = (sent: SentStatement): boolean =>
    first.sent.some(({ send }) => send === sent.send) || !first.sent.some((each) => needsSetting(each));
  const needsSetting = (sent: SentStatement): boolean =>
    !setsSetting(sent) && sent.statement.verb !== "SET" && dependsOnSetting(sent.statement, setting, sent.hasText);
  const affectedSessions = sessionTraces.flatMap((sessionTrace) => {
    if (sessionTrace.session.connection !== first.session.connection || sessionTrace.sent.some(setsSetting)) return [];
    if (isDefault(model, setting, sessionTrace)) return [];
    const causesError = setting.kind === "database" ? !sessionTrace.connect?.database : FAILURES.has(setting.kind);
    // A procedure may create the variable or table.
    if (
      causesError &&
      setting.kind !== "database" &&
      sessionTrace.sent.some(({ statement }) => statement.kind === "call")
    )
      return [];
    const dependent = sessionTrace.sent.find((sent) => needsSetting(sent) && (causesError || isIntended(sent)));
    return dependent ? [{ sessionTrace, dependent }] : [];
  });
  const [firstAffected] = affectedSessions;
  if (!firstAffected) return undefined;
  const formatCallLine = (call: SendCall["site"]): string => formatLineReference(model, call.span, site.span);
  const canPass = setting.kind === "database" && CONNECTOR_APIS[model.library.id].takesDatabase;
  const suggestion = canPass ? "Pass the database as the fifth argument of connect()." : "Send it after every login.";
  return {
    span: site.span,
    severity: setting.kind === "option" ? "info" : "warning",
    message: `This setting lasts only as long as its connection. After the login on ${formatCallLine(firstAffected.sessionTrace.session.site)}, the statement on ${formatCallLine(firstAffected.dependent.send.site)} ${describeConsequence(setting, firstAffected.sessionTrace)}. ${suggestion}`,
    fixes: [
      canPass
        ? createPassDatabaseFix(
            setting,
            affectedSessions.map(({ sessionTrace }) => sessionTrace.session),
          )
        : undefined,
    ],
  };
}

const FAILURES: ReadonlySet<SessionSetting["kind"]> = new Set(["variable", "table", "prepared"]);

/** Whether the login provides the setting by default. */
function isDefault(model: SketchModel, { kind, value }: SessionSetting, { connect }: SessionTrace): boolean {
  if (kind === "database") return !!connect?.database && (!connect.database.known || connect.database.value === value);
  if (kind !== "charset") return false;
  const isUtf8 = model.library.id === "bundled" && !usesLatin1(model);
  return value?.startsWith(isUtf8 ? "utf8" : "latin1") ?? true;
}

function describeConsequence({ kind, name }: SessionSetting, { connect }: SessionTrace): string {
  switch (kind) {
    case "database":
      return connect?.database ? "goes to that login's own database" : "has no database, and fails with error 1046";
    case "charset":
      return "uses the library's own character set, which corrupts non-ASCII text";
    case "time-zone":
      return "uses the server's time zone";
    case "variable":
      return `finds NULL in ${name}`;
    case "table":
      return "finds no such temporary table, and fails with error 1146";
    case "prepared":
      return "finds no such prepared statement, and fails with error 1243";
    case "option":
      return `runs with the server's own ${name}`;
  }
}

/** Not safe: the login then fails if the database does not exist yet. */
function createPassDatabaseFix({ value = "" }: SessionSetting, sessions: readonly Session[]): Fix | undefined {
  const edits = [...new Set(sessions.map(({ login }) => login))].map(({ args }) => {
    const last = args.length === 4 ? args[3] : undefined;
    return last && insertAt(last.span, last.span.end, `, (char *)"${value}"`);
  });
  return /^[\w$-]+$/.test(value) && value !== "_"
    ? createFix(`Pass ${value} to connect()`, false, ...edits)
    : undefined;
}
