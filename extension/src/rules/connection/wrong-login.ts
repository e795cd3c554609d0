import { formatList } from "../../base/format";
import type { ConnectCall, SketchModel } from "../../sketch/model";
import type { Call, Expression } from "../../sketch/syntax/ast";
import { extractDatabaseName } from "../../sql/database-name";
import type { Rule, RuleReport } from "../rule";
import { getReceiverClass } from "../support/call-graph";
import { createFix, getSourceText, replaceSpan } from "../support/edits";
import { findPassedName, isPlaceholder, listLoginCalls } from "./logins";

const ROLES = ["user", "password", "database"] as const;
type Role = (typeof ROLES)[number];
const USER_ARGUMENT_INDEX = 2;

export const wrongLogin: Rule = {
  id: "wrong-login",
  severity: "warning",
  category: "connection",
  description: "The user, password or database is out of order, a placeholder, a Wi-Fi credential, or malformed.",
  check: ({ model }) =>
    listLoginCalls(model).flatMap(({ call, connect }) => {
      const orderReport = checkArgumentOrder(model, call);
      return (
        orderReport
          ? [orderReport]
          : [checkWifiCredentials(model, call), checkPlaceholders(connect), checkDatabaseName(model, connect)]
      ).filter((report) => report !== undefined);
    }),
};

/** Returns the name of the variable or macro in `argument`, or "" for any other expression. */
function getArgumentLabel(model: SketchModel, argument: Expression | undefined): string {
  const text = argument ? getSourceText(model, findPassedName(argument) ?? argument) : "";
  return /^\w+$/.test(text) ? text : "";
}

function guessRole(label: string): Role | undefined {
  if (/pass|pwd|psw/i.test(label)) return "password";
  if (/user|usr/i.test(label)) return /db$|database$/i.test(label) ? undefined : "user";
  return /(db|database|schema)(_?name)?$/i.test(label) ? "database" : undefined;
}

function checkArgumentOrder(model: SketchModel, { args }: Call): RuleReport | undefined {
  const credentials = args.slice(USER_ARGUMENT_INDEX);
  const roles = credentials.map((argument) => guessRole(getArgumentLabel(model, argument)));
  const ordered = ROLES.slice(0, credentials.length).map((role) => credentials[roles.indexOf(role)]);
  const mismatchIndex = credentials.findIndex((argument, argumentIndex) => argument !== ordered[argumentIndex]);
  const [argument, role] = [credentials[mismatchIndex], ROLES[mismatchIndex]];
  if (!argument || ordered.includes(undefined)) return undefined;
  const edits = credentials.map(({ span }, argumentIndex) => {
    const right = ordered[argumentIndex];
    return right && replaceSpan(span, getSourceText(model, right));
  });
  return {
    span: argument.span,
    message: `${getArgumentLabel(model, argument)} is passed as the ${role}, so the server refuses the login. The order is: address, port, ${ROLES.slice(0, credentials.length).join(", ")}.`,
    fixes: [createFix("Put the arguments in order", false, ...edits)],
  };
}

/** One password may intentionally serve both, so this is a warning only if another password variable is unused. */
function checkWifiCredentials(model: SketchModel, { args }: Call): RuleReport | undefined {
  const { index, program } = model;
  const joins = index.getCalls("begin", "addAP").filter((call) => /wifi/i.test(getReceiverClass(call) ?? ""));
  const isGiven = (argument: Expression | undefined, argumentIndex: number): boolean =>
    getArgumentLabel(model, argument) !== "" &&
    joins.some(
      ({ args: { [argumentIndex]: other } }) =>
        getArgumentLabel(model, other) === getArgumentLabel(model, argument) &&
        findPassedName(other)?.variable === findPassedName(argument)?.variable,
    );
  const [, , user, password] = args;
  if (user && isGiven(user, 0)) {
    const message = `${getArgumentLabel(model, user)} is the Wi-Fi network's name. The server refuses the login unless it has an account of that name. Pass the database's user.`;
    return { span: user.span, message };
  }
  if (!password || !isGiven(password, 1)) return undefined;
  const unused = program.globals.find(
    (variable) =>
      guessRole(variable.name) === "password" &&
      !/wifi|mqtt|ota|^ap/i.test(variable.name) &&
      index.getUses(variable).length === 0,
  );
  const cause = `${getArgumentLabel(model, password)} is the Wi-Fi password.`;
  if (!unused) {
    const message = `${cause} The server refuses the login unless the database's account has the same one.`;
    return { span: password.span, severity: "info", message };
  }
  return {
    span: password.span,
    message: `${cause} Nothing uses ${unused.name}; if that is the database's, the server refuses this login. Pass it instead.`,
    fixes: [
      createFix(`Pass ${unused.name}`, false, replaceSpan((findPassedName(password) ?? password).span, unused.name)),
    ],
  };
}

/** Reports all placeholders together, since they come from one example. */
function checkPlaceholders(connect: ConnectCall): RuleReport | undefined {
  const placeholders = ROLES.flatMap((role) => {
    const setting = connect[role];
    return setting?.known && isPlaceholder(setting.value) ? [{ role, span: setting.span }] : [];
  });
  const [first] = placeholders;
  if (!first) return undefined;
  const roleList = formatList(placeholders.map(({ role }) => role));
  const state = placeholders.length > 1 ? "are still placeholders" : "is still a placeholder";
  return {
    span: first.span,
    message: `The ${roleList} ${state}, so the server refuses the login. Enter your own values.`,
  };
}

function checkDatabaseName(model: SketchModel, { database }: ConnectCall): RuleReport | undefined {
  const name = database?.known ? extractDatabaseName(database.value) : undefined;
  if (!database?.known || name === undefined) return undefined;
  const isLiteral = /^"([^"\\]|\\.)*"$/.test(getSourceText(model, database));
  return {
    span: database.span,
    message: `The server uses this whole string as the database name, and refuses the login (error 1044 or 1049). Pass only the name, "${name}", with no options, quotes or table.`,
    fixes: [isLiteral ? createFix(`Change to "${name}"`, false, replaceSpan(database.span, `"${name}"`)) : undefined],
  };
}
