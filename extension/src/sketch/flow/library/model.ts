import type { LibraryModel } from "../library-model";
import { toAddress } from "./address";
import { constructConnectorObject, recordConnectionCopy } from "./connection";
import { evaluateLibraryField, getLibraryConstant } from "./constants";
import { callLibrary } from "./dispatch";
import { applySanitizer, refineLength } from "./input-validation";
import { taintCallbackPayload } from "./inputs";
import { evaluateRowValue } from "./results/row-values";
import { recordCharacterAccess, recordValueAsNumber, recordValueComparison } from "./results/value-uses";
import { recordReadingComparison } from "./sensors";
import { recordClientReplacement } from "./shared-client";
import { constructString } from "./string-class";

/** The C library, the Arduino core, the connectors and the device libraries. A new call model goes in dispatch.ts. */
export const ARDUINO_LIBRARY_MODEL: LibraryModel = {
  evaluateCall: callLibrary,
  getConstant: getLibraryConstant,
  evaluateField: evaluateLibraryField,
  evaluateIndex: evaluateRowValue,
  constructObject: constructConnectorObject,
  constructString,
  constructAddress: toAddress,
  onFunctionEntry: applySanitizer,
  onCallbackEntry: taintCallbackPayload,
  onComparisonOperand: recordReadingComparison,
  onTest: recordValueComparison,
  onLengthTest: refineLength,
  onNumberConversion: recordValueAsNumber,
  onCharacterAccess: recordCharacterAccess,
  onObjectAssignment(interpreter, destination, value, at) {
    recordClientReplacement(interpreter, destination, at);
    if (value.kind === "object") recordConnectionCopy(interpreter, value.cell, at);
  },
};
