import { getClassRole, QUEUE_CLASS } from "../../../targets/classes";
import { MIN_NETWORK_PASSWORD_LENGTH, PASSWORD_PARAMETERS } from "../../../targets/devices/credentials";
import { enumerateChoices, getPlaceholders, renderText } from "../../string-template";
import { getReceiverName } from "../../syntax/walk";
import type { Interpreter } from "../interpreter";
import type { Value } from "../values";
import { getReceiverClass, type LibraryCall } from "./library-call";

const LOGIN_METHODS = ["connect", "mysql_connect", "connectNonBlocking"];
const LOGIN_PASSWORD_POSITION = 3;

/** Records each text that `call` can get as a password, so that it is masked whatever variable or column holds it. */
export function recordPasswords(call: LibraryCall): void {
  const { interpreter, name, args } = call;
  if (!call.receiver || args.length === 0) return;
  const owner = getReceiverClass(call) || getReceiverName(call.call);
  const isLogin = owner === QUEUE_CLASS ? name === "begin" : getClassRole(owner) && LOGIN_METHODS.includes(name);
  const position = isLogin
    ? LOGIN_PASSWORD_POSITION
    : PASSWORD_PARAMETERS.find((each) => each.method === name && each.owner.test(owner))?.position;
  const argument = position === undefined ? undefined : args[position];
  for (const password of argument ? listConstantTexts(interpreter, argument.value) : [])
    if (password.length >= (isLogin ? 1 : MIN_NETWORK_PASSWORD_LENGTH)) interpreter.facts.passwords.add(password);
}

function listConstantTexts(interpreter: Interpreter, value: Value): string[] {
  const contents = value.kind === "pointer" ? value.targets.map((cell) => interpreter.read(cell)) : [value];
  return contents
    .flatMap((content) => (content.kind === "text" ? content.variants : []))
    .flatMap((text) =>
      enumerateChoices(text)
        .filter((choice) => choice.size === getPlaceholders(text).length)
        .map((choice) => renderText(text, (placeholder) => choice.get(placeholder) ?? "")),
    );
}
