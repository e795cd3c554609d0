import type { SyntaxNode } from "../parser";
import { mergeSpans } from "../preprocess/lexer";
import type { Span } from "../source";
import type { Expression, Name, TypeSyntax } from "./ast";
import { readNumber, readString } from "./literals";
import { lowerLambda } from "./lower-functions";
import { lowerTypeDescriptor, lowerTypeName } from "./lower-types";
import { findChild, findChildByType, type Scope } from "./scope";

const WORD_OPERATORS: Readonly<Record<string, string>> = { and: "&&", or: "||", not: "!", not_eq: "!=" };

export function lowerExpression(scope: Scope, node: SyntaxNode): Expression {
  const span = scope.getSpan(node);
  switch (node.type) {
    case "number_literal": {
      const { kind, text, count } = scope.getToken(node.first);
      if (kind === "char") return { kind: "char", span, value: readString(text).charCodeAt(0) || 0 };
      return { kind: "number", span, ...readNumber(text), count };
    }
    case "string_literal":
    case "concatenated_string":
      return lowerString(scope, node, span);
    case "identifier":
    case "qualified_identifier":
    case "type_identifier":
    case "primitive_type":
    case "true":
    case "false":
    case "null":
    case "this":
      return lowerName(scope, node, span);
    case "template_function":
      return lowerField(scope, node, "name");
    case "parenthesized_expression":
      return lowerOptional(scope, node.children[0], span);
    case "initializer_pair":
      return {
        kind: "assign",
        span,
        operator: "",
        target: lowerName(scope, node.children[0] ?? node),
        value: lowerField(scope, node, "value"),
        yieldsOld: false,
      };
    case "field_expression": {
      const field = findChild(node, "field") ?? node;
      const { text: name } = scope.getToken(field.first);
      return {
        kind: "member",
        span,
        object: lowerField(scope, node, "argument"),
        name,
        nameSpan: scope.getSpan(field),
        arrow: getOperator(node) === "->",
      };
    }
    case "subscript_expression":
      return {
        kind: "index",
        span,
        object: lowerField(scope, node, "argument"),
        index: lowerOptional(scope, findChild(node, "indices")?.children[0], span),
      };
    case "call_expression":
      return lowerCall(scope, node, span);
    case "unary_expression":
    case "pointer_expression":
      return { kind: "unary", span, operator: getOperator(node), operand: lowerField(scope, node, "argument") };
    case "binary_expression":
    case "comma_expression":
      return {
        kind: "binary",
        span,
        operator: getOperator(node),
        left: lowerField(scope, node, "left"),
        right: lowerField(scope, node, "right"),
      };
    case "assignment_expression":
      return {
        kind: "assign",
        span,
        operator: getOperator(node).slice(0, -1),
        target: lowerField(scope, node, "left"),
        value: lowerField(scope, node, "right"),
        yieldsOld: false,
      };
    case "update_expression": {
      const yieldsOld = node.children[0]?.field === "argument";
      return {
        kind: "assign",
        span,
        operator: getOperator(node).charAt(0),
        target: lowerField(scope, node, "argument"),
        value: createIntegerLiteral(1, span),
        yieldsOld,
      };
    }
    case "conditional_expression":
      return {
        kind: "conditional",
        span,
        condition: lowerField(scope, node, "condition"),
        whenTrue: lowerField(scope, node, "consequence"),
        whenFalse: lowerField(scope, node, "alternative"),
      };
    case "cast_expression":
      return lowerCast(
        scope,
        lowerTypeDescriptor(scope, findChild(node, "type")),
        lowerField(scope, node, "value"),
        span,
      );
    case "compound_literal_expression":
      return {
        kind: "cast",
        span,
        type: lowerTypeName(scope, findChild(node, "type")),
        operand: lowerField(scope, node, "value"),
      };
    case "sizeof_expression": {
      const type = findChild(node, "type") && lowerTypeDescriptor(scope, findChild(node, "type"));
      const operand = type ? asExpression(scope, type, span) : lowerField(scope, node, "value");
      return { kind: "sizeof", span, type: operand ? undefined : type, operand };
    }
    case "new_expression": {
      const of = lowerTypeName(scope, findChild(node, "type"));
      const length = findChild(findChild(node, "declarator"), "length");
      const type: TypeSyntax = length ? { kind: "array", of, length: lowerExpression(scope, length) } : of;
      return { kind: "new", span, type, args: lowerItems(scope, findChild(node, "arguments")) };
    }
    case "delete_expression":
      return { kind: "delete", span, operand: lowerOptional(scope, node.children.at(-1), span) };
    case "initializer_list":
    case "argument_list":
      return { kind: "list", span, items: lowerItems(scope, node) };
    case "lambda_expression":
      return { kind: "lambda", span, definition: lowerLambda(scope, node) };
    case "parameter_pack_expansion":
      return { kind: "pack", span };
    case "gnu_asm_expression":
      return { kind: "assembly", span, code: scope.getWords(node).join(" ") };
    default:
      return { kind: "opaque", span };
  }
}

function lowerField(scope: Scope, node: SyntaxNode, field: string): Expression {
  const inner = findChild(node, field);
  return inner ? lowerExpression(scope, inner) : { kind: "opaque", span: scope.getSpan(node) };
}

export function lowerOptional(scope: Scope, node: SyntaxNode | undefined, span: Span): Expression {
  return node ? lowerExpression(scope, node) : { kind: "opaque", span };
}

export function createIntegerLiteral(value: number, span: Span): Expression {
  return { kind: "number", span, value, isFloat: false, isDecimal: true, suffix: "" };
}

/**
 * Reinterprets `type` as an expression if it names a variable. The grammar cannot distinguish `a` or `a[0]` from a
 * type.
 */
export function asExpression(scope: Scope, type: TypeSyntax, span: Span): Expression | undefined {
  if (type.kind === "name") {
    const variable = scope.find(type.name, span.file);
    return variable && { kind: "name", span, name: type.name, variable };
  }
  if (type.kind !== "array" || !type.length) return undefined;
  const object = asExpression(scope, type.of, span);
  return object && { kind: "index", span, object, index: type.length };
}

function getOperator(node: SyntaxNode): string {
  const operator = findChild(node, "operator")?.type ?? ",";
  return WORD_OPERATORS[operator] ?? operator;
}

function lowerItems(scope: Scope, list: SyntaxNode | undefined): Expression[] {
  return list?.children.map((item) => lowerExpression(scope, item)) ?? [];
}

export function lowerName(scope: Scope, node: SyntaxNode, span = scope.getSpan(node)): Name {
  const { text: name, file } = scope.getToken(node.last);
  const isQualified = node.last > node.first && scope.getToken(node.last - 1).text === "::";
  const qualifier = isQualified ? (scope.getWords(node).at(-3) ?? "") : undefined;
  return { kind: "name", span, name, variable: scope.find(name, file, qualifier), qualifier };
}

function lowerString(scope: Scope, node: SyntaxNode, span: Span): Expression {
  const pieces = scope.tokens.slice(node.first, node.last + 1);
  const [first, last] = [scope.getToken(node.first), scope.getToken(node.last)];
  const isOneMacro = first.spelled && last.spelled && first.start === last.start;
  const spelled = isOneMacro ? mergeSpans(first.spelled, last.spelled) : span;
  if (pieces.every(({ kind }) => kind === "string")) {
    const value = pieces.map(({ text }) => readString(text)).join("");
    return { kind: "string", span, spelled, value, pieces: pieces.map((token) => token.spelled ?? token) };
  }
  // One of the pieces is a macro from a missing header.
  return pieces
    .map((token, index): Expression => {
      const piece = { ...node, first: node.first + index, last: node.first + index };
      return token.kind === "string" ? lowerString(scope, piece, scope.getSpan(piece)) : lowerName(scope, piece);
    })
    .reduce((left, right) => ({ kind: "binary", span, operator: "##", left, right }));
}

function lowerCall(scope: Scope, node: SyntaxNode, span: Span): Expression {
  const calleeNode = findChild(node, "function");
  const callee = lowerOptional(scope, calleeNode, span);
  const args = lowerItems(scope, findChild(node, "arguments"));
  if (callee.kind === "name" && callee.name.endsWith("_cast") && args[0]) {
    const type = lowerTypeDescriptor(scope, findChildByType(findChild(calleeNode, "arguments"), "type_descriptor"));
    return { kind: "cast", span, type, operand: args[0] };
  }
  return { kind: "call", span, callee, args };
}

/** `(a) - b` and `(a) * b` parse as casts. */
function lowerCast(scope: Scope, type: TypeSyntax, operand: Expression, span: Span): Expression {
  const left = asExpression(scope, type, span);
  if (!left) return { kind: "cast", span, type, operand };
  if (operand.kind !== "unary") return { kind: "opaque", span };
  return { kind: "binary", span, operator: operand.operator, left, right: operand.operand };
}
