import type { Fix } from "../../base/diagnostic";
import { findSingleCharVariable } from "../../sketch/connects";
import type { ConnectorCall } from "../../sketch/flow/connection-facts";
import type { SketchModel } from "../../sketch/model";
import type { Call, Expression } from "../../sketch/syntax/ast";
import { getCalleeName } from "../../sketch/syntax/walk";
import { getClassRole } from "../../targets/classes";
import { CONNECTOR_APIS, type ConnectorApi, KNOWN_METHODS, METHOD_ALIASES } from "../../targets/connector-api";
import type { Rule, RuleReport } from "../rule";
import {
  createFix,
  findSourceStatement,
  formatOperand,
  getSourceText,
  INSTALL_CONNECTOR,
  insertAt,
  removeStatement,
  renameCall,
  replaceSpan,
} from "../support/edits";

const DOES_NOT_COMPILE = "so the sketch does not compile";

export const wrongCall: Rule = {
  id: "wrong-call",
  severity: "error",
  category: "connection",
  description:
    "A class, method or argument type does not exist in the connector in use. Names that no connector has are left to the compiler. Safe fixes: the cast, `c_str()`, header or method name.",
  check({ model }) {
    const api = CONNECTOR_APIS[model.library.id];
    const calls = [...model.facts.connections.calls].filter(
      ([, { className }]) => !model.program.classes.has(className),
    );
    const classes = checkClasses(
      model,
      api,
      new Map(calls.toReversed().map(([call, { className }]) => [className, call])),
    );
    return [
      ...classes,
      ...calls.flatMap(([call, seen]) => {
        const methods = api.classes[seen.className]?.methods;
        if (!methods) return [];
        return methods.includes(getCalleeName(call))
          ? checkArguments(model, api, call, seen)
          : (checkMissingMethod(model, call, seen.className, methods) ?? []);
      }),
    ];
  },
};

function getInstallFix({ library }: SketchModel, isApplicable: boolean): Fix | undefined {
  return isApplicable && library.id !== "bundled" ? INSTALL_CONNECTOR : undefined;
}

function checkClasses(model: SketchModel, { classes }: ConnectorApi, used: ReadonlyMap<string, Call>): RuleReport[] {
  const { includes, library, problems, program } = model;
  const connectorIncludes = includes.filter(({ header, found }) => /mysql/i.test(header) && found !== "in-sketch");
  const [include] = connectorIncludes;
  // A missing or unparsed file may include more headers.
  if (!include || problems.length > 0) return [];
  return [...used].flatMap(([name, { span }]): RuleReport[] => {
    const header = classes[name]?.header;
    if (header && connectorIncludes.every((each) => /^MySQL_(Connection|Direct)\.h$/.test(each.header))) {
      const fix = createFix(
        `Include ${header}`,
        true,
        insertAt(include.span, include.span.end, `\n#include <${header}>`),
      );
      return [
        {
          span: include.span,
          message: `${name} is declared in ${header}, which is not included, ${DOES_NOT_COMPILE}.`,
          fixes: [fix],
        },
      ];
    }
    const equivalent = Object.keys(classes).find((each) => getClassRole(each) === getClassRole(name));
    const isForksOnly = connectorIncludes.length === 1 && (library.id === "generic" || library.id === "esp32");
    if (classes[name] || !isForksOnly || program.typeAliases.has(name)) return [];
    return [{ span, message: `${library.name} has no class ${name}, ${DOES_NOT_COMPILE}. Its own is ${equivalent}.` }];
  });
}

function checkMissingMethod(
  model: SketchModel,
  call: Call,
  className: string,
  methods: readonly string[],
): RuleReport | undefined {
  const name = getCalleeName(call);
  if (!KNOWN_METHODS.has(name)) return undefined;
  const { library } = model;
  const createReport = (suggestion: string, fix?: Fix): RuleReport => ({
    span: call.span,
    message: `In ${library.name}, a ${className} has no ${name}() that a sketch can call, ${DOES_NOT_COMPILE}. ${suggestion}`,
    fixes: [fix],
  });
  const equivalent = METHOD_ALIASES.find((names) => names.includes(name))?.find((other) => methods.includes(other));
  if (equivalent)
    return createReport(
      `Call ${equivalent}().`,
      createFix(`Call ${equivalent}()`, true, renameCall(model, call, equivalent)),
    );
  if (/^free_(row|columns)_buffer$/.test(name)) {
    const statement = findSourceStatement(model, call);
    const removal = statement?.kind === "expression" ? removeStatement(model, statement) : undefined;
    return createReport(
      "The cursor frees its rows and columns by itself; remove the call.",
      createFix("Remove the call", true, removal),
    );
  }
  const [owner] =
    Object.entries(CONNECTOR_APIS[library.id].classes).find(
      ([other, { methods }]) => other !== "Connector" && methods.includes(name),
    ) ?? [];
  if (owner) return createReport(`Call it on a ${owner}.`);
  const install = getInstallFix(model, CONNECTOR_APIS.bundled.classes[className]?.methods.includes(name) ?? false);
  if (install) return createReport("Install the bundled connector, which has it.", install);
  return createReport(
    /query|execute/.test(name)
      ? `Send statements with ${model.dialect === "1.0" ? "cmd_query()" : "a cursor's execute()"}.`
      : "It belongs to another connector.",
  );
}

function checkArguments(
  model: SketchModel,
  api: ConnectorApi,
  call: Call,
  { args: kinds }: ConnectorCall,
): RuleReport[] {
  const name = getCalleeName(call);
  const isLogin = model.facts.logins.has(call);
  if (!isLogin && !model.facts.sendingCalls.has(call)) return [];
  const install = getInstallFix(model, true);
  const { library } = model;
  return call.args.flatMap((argument, argumentIndex): RuleReport[] => {
    const { span } = argument;
    if (isLogin ? argumentIndex === 1 : argumentIndex > 0) return [];
    const charVariable = findSingleCharVariable(argument);
    if (charVariable) {
      const message = `Without [], ${charVariable.name} is a single char, not a string. The sketch does not compile, or ${name}() reads from an invalid address. Write ${charVariable.name}[].`;
      const fix = createFix("Add []", true, insertAt(charVariable.span, charVariable.span.end, "[]"));
      return [{ span: charVariable.span, message, fixes: [fix] }];
    }
    if (isLogin && argumentIndex === 4 && !api.takesDatabase) {
      const message = `In ${library.name}, ${name}() takes no database, ${DOES_NOT_COMPILE}. Write database.table in each statement, or install the bundled connector.`;
      return [{ span, message, fixes: [install] }];
    }
    if (isLogin && argumentIndex === 0 && !api.takesHostName) {
      const message = `In ${library.name}, ${name}() takes an IPAddress and not a string, ${DOES_NOT_COMPILE} or connects to the wrong address. Pass IPAddress(a, b, c, d), or install the bundled connector, which accepts host names.`;
      return isHostName(model, call, kinds[0]) ? [{ span, message, fixes: [install] }] : [];
    }
    const cast = isLogin && argumentIndex > 0 && !api.takesConstLogin ? "(char *)" : "";
    if (kinds[argumentIndex] === "String" && !api.takesString.includes(name)) {
      const fix = createFix(
        "Pass its c_str()",
        true,
        replaceSpan(span, `${cast}${formatOperand(model, argument)}.c_str()`),
      );
      return [
        {
          span,
          message: `In ${library.name}, ${name}() takes no String, ${DOES_NOT_COMPILE}. Pass its c_str().`,
          fixes: [fix],
        },
      ];
    }
    // The compilers for other boards only warn about const text.
    if (!cast || !model.board.architecture.startsWith("esp") || !isConstText(model, argument)) return [];
    const message = `In ${library.name}, ${name}() takes char * and this is const, ${DOES_NOT_COMPILE} for the ${model.board.name}. The library only reads it, so a cast is safe.`;
    return [{ span, message, fixes: [createFix("Cast it to char *", true, insertAt(span, span.start, cast))] }];
  });
}

/** Newer cores convert a dotted string to `IPAddress` implicitly, but never a host name. */
function isHostName(
  { connects, board }: SketchModel,
  call: Call,
  kind: ConnectorCall["args"][number] | undefined,
): boolean {
  if (kind !== "chars") return kind === "String";
  const host = connects.find(({ span }) => span === call.span)?.host;
  return host?.known === true && (board.architecture === "avr" || /[a-z]/i.test(host.value));
}

function isConstText(model: SketchModel, argument: Expression): boolean {
  if (argument.kind === "call") return getCalleeName(argument) === "c_str";
  const variable = argument.kind === "name" ? argument.variable : undefined;
  const type = variable && getSourceText(model, { span: { ...variable.declaration, end: variable.span.start } });
  return /\b(const\s+char|char\s+const)\b[^,(]*$/.test(type ?? "");
}
