import { isClass } from "../../sketch/flow/types";
import type { Rule } from "../rule";
import { formatLineReference, getSourceText } from "../support/edits";

export const useAfterFree: Rule = {
  id: "use-after-free",
  severity: "error",
  category: "memory",
  description:
    "A cursor is used after `delete`, or a row or column name after it was freed. Copy values out of a row before the next fetch.",
  needsWholeSketch: true,
  check: ({ model }) =>
    model.facts.getDefects("use-after-free").map(({ at, freed, by }) => {
      const [name, where] = [getSourceText(model, at), formatLineReference(model, by, at.span)];
      const messages = {
        row: `${name} points into a row that was freed on ${where}, so its content is undefined. Copy the value before the next fetch, or before the cursor is destroyed.`,
        names: `The names of the columns were freed on ${where}, and ${name} points to one. Copy it while the result is open.`,
        deleted: `This was already deleted on ${where}. Deleting it again corrupts the heap. Delete it once, and set the pointer to NULL.`,
        used: `${name} was deleted on ${where}, so using it can corrupt memory or crash the board. Delete it after its last use, or make a new one.`,
      };
      if (isClass(freed.type, "field_struct")) return { span: at.span, message: messages.names };
      if (freed.origin.storage !== "heap") return { span: at.span, message: messages.row };
      return { span: at.span, message: at.kind === "delete" ? messages.deleted : messages.used };
    }),
};
