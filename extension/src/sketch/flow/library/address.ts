import type { Expression } from "../../syntax/ast";
import type { Interpreter } from "../interpreter";
import { getSingleText, toText } from "../to-text";
import { explainUnknownValue, getConstant, getTargets, UNKNOWN, type Value } from "../values";

/** `IPAddress(a, b, c, d)`, or an address that is constructed from a byte array, a string or another address. */
export function toAddress(interpreter: Interpreter, values: readonly Value[], at: Expression): Value {
  const [first = UNKNOWN] = values;
  if (first.kind === "address") return first;
  const [array] = getTargets(first);
  const isBytes = array?.type.kind === "array" && array.type.length === 4 && array.capacity === undefined;
  if (values.length === 1 && !isBytes && (first.kind === "pointer" || first.kind === "text"))
    return parseAddress(interpreter, first, at);
  const parts = isBytes ? array.getElements(0, 3).map((cell) => interpreter.read(cell)) : values;
  const octets = parts.map(getConstant);
  if (octets.length === 4 && !octets.includes(undefined)) {
    return {
      kind: "address",
      setting: { known: true, value: octets.join("."), span: isBytes ? array.origin.span : at.span },
    };
  }
  return { kind: "address", setting: explainUnknownValue(parts) };
}

export function parseAddress(interpreter: Interpreter, value: Value, at: Expression): Value {
  const variants = toText(interpreter, value, at);
  const text = getSingleText(variants);
  return text
    ? { kind: "address", setting: { known: true, value: text, span: variants[0]?.[0]?.span ?? at.span } }
    : { kind: "address", setting: explainUnknownValue([value]) };
}
