import type { SketchModel } from "../../sketch/model";
import { resolvePinNumbers } from "../../sketch/pins";
import type { Span } from "../../sketch/source";
import type { Call, Expression, Variable } from "../../sketch/syntax/ast";
import { getCalleeName } from "../../sketch/syntax/walk";
import { PIN_CLASSES, SPI_DATA_PINS, SPI_DEVICES, type SpiDevice } from "../../targets/devices/pins";
import type { Rule, RuleReport } from "../rule";
import { getReceiverClass } from "../support/call-graph";

interface PinClaim {
  readonly pin: number;
  readonly span: Span;
  readonly name: string;
  readonly isSelect: boolean;
}

export const sharedChipSelect: Rule = {
  id: "shared-chip-select",
  severity: "warning",
  category: "devices",
  description: "An SPI device's chip select or data pin is also used by another device.",
  needsWholeSketch: true,
  check({ model }) {
    const chipSelects = SPI_DEVICES.flatMap((device) => listChipSelects(model, device));
    const claims = chipSelects.length > 0 ? [...chipSelects, ...listNonSpiPins(model)] : [];
    const conflicts = claims.flatMap((claim, itemIndex) => {
      const owningClaim = claims
        .slice(0, itemIndex)
        .find(({ pin, name, isSelect }) => isSelect && pin === claim.pin && name !== claim.name);
      if (!owningClaim) return [];
      const effect = claim.isSelect
        ? "Both devices then respond at once, and corrupt each other's data"
        : "The two uses interfere with each other";
      return {
        span: claim.span,
        message: `Pin ${claim.pin} is already the chip select of ${owningClaim.name}. ${effect}. Wire ${claim.name} to a free pin, and name that pin in the sketch.`,
      };
    });
    return [...conflicts, ...(chipSelects[0] ? checkDataPins(model, chipSelects[0].name) : [])];
  },
};

function checkDataPins(model: SketchModel, device: string): RuleReport[] {
  const lines = SPI_DATA_PINS[model.board.chip ?? ""] ?? [];
  const calls = model.index
    .getCalls("digitalRead", "digitalWrite", "analogWrite", "pulseIn", "tone")
    .filter(({ callee }) => callee.kind === "name");
  const claims = [...listNonSpiPins(model), ...calls.flatMap(({ args }) => toPinClaims(model, args[0], "it", false))];
  return lines.flatMap((line) => {
    const claim = claims.find(({ pin }) => pin === line);
    const message = `On the ${model.board.name}, pin ${line} carries the data of ${device}, so it cannot be used for anything else. Wire ${claim?.name} to a free pin, and name that pin in the sketch.`;
    return claim ? { span: claim.span, message } : [];
  });
}

function getConstructorArguments({ initializer }: Variable): readonly Expression[] {
  return initializer?.kind === "list" ? initializer.items : initializer?.kind === "call" ? initializer.args : [];
}

/** Finds the used global instances of the library class `className`. */
function findInstances({ program, index }: SketchModel, className: string): Variable[] {
  if (program.classes.has(className)) return [];
  return program.globals.filter(
    (variable) =>
      variable.type.kind === "name" && variable.type.name === className && index.getUses(variable).length > 0,
  );
}

function toPinClaims(
  { index }: SketchModel,
  argument: Expression | undefined,
  name: string,
  isSelect: boolean,
): PinClaim[] {
  const [pin, ...others] = resolvePinNumbers(index, argument);
  return argument && pin !== undefined && others.length === 0 ? [{ pin, span: argument.span, name, isSelect }] : [];
}

function listChipSelects(model: SketchModel, { owner, name, inConstructor, setter, preset }: SpiDevice): PinClaim[] {
  const { index, board, includes } = model;
  const getMethodCalls = (method: string): Call[] =>
    index.getCalls(method).filter((call) => getReceiverClass(call) === owner);
  const setters = setter ? getMethodCalls(setter.method).filter(({ args }) => args.length >= setter.args) : [];
  // With two arguments, SD.begin() takes the clock frequency first on some boards.
  if (setters.length > 0)
    return setters.flatMap((call) =>
      getCalleeName(call) === "begin" && call.args.length > 1 ? [] : toPinClaims(model, call.args[0], name, true),
    );
  if (inConstructor !== undefined) {
    return findInstances(model, owner)
      .filter((object) => getConstructorArguments(object).length >= 2)
      .flatMap((object) => toPinClaims(model, getConstructorArguments(object)[inConstructor], name, true));
  }
  const [begin] = getMethodCalls("begin");
  const isPreset =
    preset?.architectures.includes(board.architecture) && includes.some(({ header }) => header === preset.header);
  return begin && preset && isPreset ? [{ pin: preset.pin, span: begin.span, name, isSelect: true }] : [];
}

/** The pins of devices that are not on the SPI bus. */
function listNonSpiPins(model: SketchModel): PinClaim[] {
  return [...PIN_CLASSES]
    .filter(([className]) => !SPI_DEVICES.some(({ owner }) => owner === className))
    .flatMap(([className, count]) =>
      findInstances(model, className).flatMap((object) =>
        getConstructorArguments(object)
          .slice(0, count)
          .flatMap((argument) => toPinClaims(model, argument, object.name, false)),
      ),
    );
}
