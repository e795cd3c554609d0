import { getCalleeName } from "../../sketch/syntax/walk";
import type { Rule } from "../rule";
import { createSkipQueryFix, findUntestedValues } from "../support/failed-readings";

export const failedReading: Rule = {
  id: "failed-reading",
  severity: "warning",
  category: "devices",
  description: "The error value of a DS18B20 (−127) or BH1750 (−1) can reach SQL. Fix: skips the query.",
  needsWholeSketch: true,
  check: (context) =>
    findUntestedValues(context).flatMap((values) => {
      const { model } = context;
      const [{ placeholder, read, supersededBy }] = values;
      const { failure, validIf } = read.sensor;
      if (validIf === undefined) return [];
      const fix = createSkipQueryFix(model, values, (variable, { call }) => {
        const stored = [variable.initializer, ...model.index.getAssignments(variable).map(({ value }) => value)];
        const isSigned = variable.type.kind === "name" && /^(float|double|int|long)$/.test(variable.type.name);
        return isSigned && stored.includes(call) ? `${variable.name} ${validIf}` : undefined;
      });
      return {
        span: placeholder.span,
        message: `${getCalleeName(read.call)}() gives ${failure} when the sensor does not respond, and the query sends that as a reading. Send it only if it is ${validIf}.`,
        fixes: [fix],
        supersededBy,
      };
    }),
};
