import { getArrayField, getField, getStringField } from "./json-fields";

// Reads the object that Arduino IDE 2 and BoardLab export. The IDE's has flat fields for its one sketch; BoardLab's
// lists `openedSketches` and leaves the flat fields undefined.

export interface IdeSketch {
  readonly directory: string | undefined;
  readonly fqbn: string | undefined;
  /** The size of the globals, from the last Verify or Upload. */
  readonly staticBytes: number | undefined;
}

export function parseIdeSketches(api: unknown): IdeSketch[] {
  const opened = getArrayField(api, "openedSketches");
  return (opened.length > 0 ? opened : [api]).map(parseIdeSketch);
}

export function parseIdeSketch(state: unknown): IdeSketch {
  const data = getArrayField(state, "compileSummary", "executableSectionsSize").find(
    (part) => getStringField(part, "name") === "data",
  );
  const size = getField(data, "size");
  return {
    directory: getStringField(state, "sketchPath"),
    // BoardLab's `configOptions` is the FQBN with the menu choices, such as the processor.
    fqbn:
      getStringField(state, "configOptions") ?? getStringField(state, "board", "fqbn") ?? getFqbnWithMenuChoices(state),
    staticBytes: typeof size === "number" && size > 0 ? size : undefined,
  };
}

export function parseIdeSketchbook(api: unknown): string | undefined {
  return getStringField(api, "config", "userDirPath") ?? getStringField(api, "userDirPath");
}

/** The IDE's `fqbn` omits the menu choices. `boardDetails` has them, but briefly lags behind a change of board. */
function getFqbnWithMenuChoices(state: unknown): string | undefined {
  const fqbn = getStringField(state, "fqbn");
  const menus =
    getStringField(state, "boardDetails", "fqbn") === fqbn ? getArrayField(state, "boardDetails", "configOptions") : [];
  const choices = menus.flatMap((menu) => {
    const chosen = getArrayField(menu, "values").find((value) => getField(value, "selected"));
    return chosen ? `${getStringField(menu, "option")}=${getStringField(chosen, "value")}` : [];
  });
  return choices.length > 0 ? `${fqbn}:${choices.join(",")}` : fqbn;
}
