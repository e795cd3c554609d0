import type { ConnectCall, SketchModel } from "../../sketch/model";
import type { Call, Expression } from "../../sketch/syntax/ast";
import { getCalleeName } from "../../sketch/syntax/walk";
import type { Rule, RuleReport } from "../rule";
import { createFix, getSourceText, replaceSpan } from "../support/edits";
import { findPassedName, isPlaceholder, listLoginCalls } from "./logins";

const WEB_SERVER = "a web server's, such as the one that shows phpMyAdmin";
const OTHER_PORTS: Readonly<Record<number, string>> = {
  21: "FTP's",
  22: "SSH's",
  80: WEB_SERVER,
  443: WEB_SERVER,
  1433: "SQL Server's",
  1883: "MQTT's",
  5432: "PostgreSQL's",
  8000: WEB_SERVER,
  8080: WEB_SERVER,
  8888: WEB_SERVER,
  33060: "that of MySQL's X protocol, which no Arduino connector supports",
};
const SUGGESTION = "Give it the server computer's address on your network.";

export const wrongAddress: Rule = {
  id: "wrong-address",
  severity: "error",
  category: "connection",
  description:
    "The server's address or port is unset, malformed or the board's own. Warning for a placeholder or another service's port.",
  needsWholeSketch: true,
  check: ({ model }) =>
    listLoginCalls(model).flatMap(({ call, connect }) =>
      [
        checkOctets(model, call) ?? checkUnsetAddress(model, call) ?? checkHost(model, connect),
        checkPort(model, call, connect),
      ].filter((report) => report !== undefined),
    ),
};

function checkUnsetAddress({ index, skippedNames }: SketchModel, { args: [first] }: Call): RuleReport | undefined {
  const variable = findPassedName(first)?.variable;
  if (!variable || !["global", "static", "local"].includes(variable.storage) || variable.isExternal) return undefined;
  const { initializer, name } = variable;
  const isEmpty =
    !initializer ||
    (initializer.kind === "string" && initializer.value === "") ||
    (initializer.kind === "list" && initializer.items.length === 0);
  const isOnlyRead = index.getUses(variable).every((use) => {
    const parent = index.getParent(use);
    if (parent?.kind === "member") return /^(toString|c_str)$/.test(parent.name);
    return parent?.kind === "call" && /^(print|println|(mysql_)?connect(NonBlocking)?)$/.test(getCalleeName(parent));
  });
  if (!isEmpty || !isOnlyRead || skippedNames.has(name)) return undefined;
  return {
    span: variable.span,
    message: `${name} is never given an address, so every connect() fails. ${SUGGESTION}`,
  };
}

/** Reports `IPAddress server = (192, 0, 2, 10)`, or an octet above 255. */
function checkOctets(model: SketchModel, { args: [first] }: Call): RuleReport | undefined {
  const variable = findPassedName(first)?.variable;
  if (variable && model.facts.modifiedVariables.has(variable)) return undefined;
  const written: Expression | undefined = variable ? variable.initializer : first;
  if (written?.kind === "binary" && /^\(?\d+(\s*,\s*\d+){3}\)?$/.test(getSourceText(model, written))) {
    const numbers = getSourceText(model, written).replace(/^\(|\)$/g, "");
    return {
      span: written.span,
      message: `In C++, comma-separated numbers in parentheses evaluate to the last one, so the board connects to the wrong address. Write IPAddress(${numbers}).`,
    };
  }
  const isConstructed = written?.kind === "call" && getCalleeName(written) === "IPAddress";
  const parts = written?.kind === "list" ? written.items : isConstructed ? written.args : [];
  const invalidOctet =
    parts.length === 4 ? parts.find((part) => part.kind === "number" && part.value > 255) : undefined;
  return (
    invalidOctet && {
      span: invalidOctet.span,
      message: `Each number of an address is at most 255, so the board connects to a different address. ${SUGGESTION}`,
    }
  );
}

/** No message quotes a URL, which may hold a password. */
function checkHost(model: SketchModel, { host }: ConnectCall): RuleReport | undefined {
  if (!host.known) return undefined;
  const { value, span } = host;
  if (value === "0.0.0.0" || value === "255.255.255.255")
    return { span, message: `${value} is not a valid server address, so every connect() fails. ${SUGGESTION}` };
  if (value === model.network.address) {
    return {
      span,
      message: `${value} is the address that the board gives itself, so it never reaches the server. ${SUGGESTION}`,
    };
  }
  if (isPlaceholder(value) || /^x+(\.x+){3}$|^(\d+\.){1,3}(x+\.?)+$/i.test(value))
    return {
      span,
      severity: "warning",
      message: `This is still a placeholder, so every connect() fails. ${SUGGESTION}`,
    };
  const name = /^\s*(?:[\w:+]+:\/\/)?(?:[^@/]*@)?([\w.-]+)(?::\d+)?(?:[/?].*)?\s*$/s.exec(value)?.[1];
  if (name === undefined || name === value) return undefined;
  const isLiteral = /^"[^"]*"$/.test(getSourceText(model, host));
  return {
    span,
    message: `The board looks up this whole string as a host name, so every connect() fails. Pass only the host name, "${name}"; the port and the database are separate arguments.`,
    fixes: [isLiteral ? createFix(`Change to "${name}"`, false, replaceSpan(span, `"${name}"`)) : undefined],
  };
}

function checkArgumentOrder(model: SketchModel, call: Call): RuleReport | undefined {
  const [first, second] = call.args;
  if (!first || !second || model.facts.logins.get(call)?.values[1]?.kind !== "address") return undefined;
  const edits = [
    replaceSpan(first.span, getSourceText(model, second)),
    replaceSpan(second.span, getSourceText(model, first)),
  ];
  return {
    span: second.span,
    message: "This address is passed as the port, so the board never reaches the server. The address comes first.",
    fixes: [createFix("Swap the address and the port", false, edits)],
  };
}

function checkPort(model: SketchModel, call: Call, { port }: ConnectCall): RuleReport | undefined {
  const { args } = call;
  if (!port.known) return checkArgumentOrder(model, call);
  const { value, span } = port;
  const variable = findPassedName(args[1])?.variable;
  // A port variable with other uses, such as a web server, is left unchanged.
  const initializer = variable && model.index.getUses(variable).length === 1 ? variable.initializer : undefined;
  const written =
    initializer?.kind === "number" && /^\d+$/.test(getSourceText(model, initializer)) ? initializer.span : span;
  const fixes = [createFix("Use port 3306", false, replaceSpan(written, "3306"))];
  if (value < 1 || value > 65_535) {
    const message = `The port is ${value}, but a port is a number from 1 to 65535. MySQL's is 3306.`;
    // An implicit zero is probably overwritten by code that the analysis does not follow.
    const isOnlyUse = variable !== undefined && model.index.getUses(variable).length === 1;
    return value !== 0 || isOnlyUse || args[1]?.kind === "number" ? { span, message, fixes } : undefined;
  }
  const owner = OTHER_PORTS[value];
  const message = `Port ${value} is usually ${owner}, and a login there fails. The database's is 3306, unless its server was set to another.`;
  return owner ? { span, severity: "warning", message, fixes } : undefined;
}
