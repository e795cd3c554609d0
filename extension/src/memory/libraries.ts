// Estimates the SRAM of the code that the sketch does not define.

import type { SketchModel } from "../sketch/model";
import { getCalleeName, getReceiverName } from "../sketch/syntax/walk";
import { getClassBytes } from "../targets/class-sizes";
import { QUEUE_CLASS } from "../targets/classes";
import { CONNECTOR_COSTS } from "../targets/connector-costs";
import { computeFootprints, type Footprint, hasKnownFootprint } from "../targets/footprints";
import type { BudgetItem } from "./budget";
import { getObjectClassName, type LiveCode } from "./live-code";

export interface LibraryUse {
  readonly static: readonly BudgetItem[];
  /** The startup allocations of the core and the network library. */
  readonly heap: readonly BudgetItem[];
  readonly notCounted: readonly string[];
}

/** Computes the SRAM use of the core, the network library, the connector and other libraries. */
export function computeLibraryUse(model: SketchModel, live: LiveCode): LibraryUse {
  const { board, library, includes, identifiers, dialect } = model;
  const libraryIncludes = includes.filter(({ found }) => found !== "in-sketch");
  const connectorLogs = dialect !== undefined && !(library.id === "bundled" && identifiers.has("MYSQL_DIRECT_SILENT"));
  const footprints = computeFootprints({
    board,
    includes: (pattern) => libraryIncludes.some(({ header }) => pattern.test(header)),
    uses: (name) => live.foreignNames.has(name) || (name === "Serial" && connectorLogs),
    // A constant after the MAC address is a timeout; any other argument is a static IP address.
    usesDhcp: live.libraryCalls.some(
      (call) =>
        getCalleeName(call) === "begin" &&
        getReceiverName(call) === "Ethernet" &&
        (call.args.length === 1 || live.constants.evaluate(call.args[1]) !== undefined),
    ),
  });
  const toBudgetItem = ({ owner, label, bytes, measured }: Footprint): BudgetItem => ({
    owner,
    label,
    bytes,
    span:
      owner === "network" ? model.network.span : libraryIncludes.find(({ header }) => header === `${label}.h`)?.span,
    unmeasured: !measured,
  });
  const headers = libraryIncludes.map(({ header }) => header).filter((header) => !hasKnownFootprint(header));
  const classes = listUnknownClasses(model, live).filter((name) => !headers.includes(`${name}.h`));
  return {
    static: [...footprints.filter(({ onHeap }) => !onHeap).map(toBudgetItem), ...listConnectorItems(model)],
    heap: footprints.filter(({ onHeap }) => onHeap).map(toBudgetItem),
    notCounted: [...new Set([...headers, ...classes])],
  };
}

export function isConnectorMeasured({ board, library }: SketchModel): boolean {
  return board.architecture === "avr" && CONNECTOR_COSTS[library.id].measured;
}

function listConnectorItems(model: SketchModel): BudgetItem[] {
  const { library, dialect, includes } = model;
  if (!dialect) return [];
  return [
    {
      owner: "connector",
      label: library.name,
      bytes: CONNECTOR_COSTS[library.id].static,
      span: includes.find(({ header }) => /mysql/i.test(header))?.span,
      unmeasured: !isConnectorMeasured(model),
    },
  ];
}

function listUnknownClasses({ facts, program, board, library }: SketchModel, live: LiveCode): string[] {
  return [...live.variables].flatMap((variable) => {
    const type = live.getType(variable);
    const name = type && getObjectClassName(type);
    const isKnown =
      !name ||
      name === "auto" ||
      program.classes.has(name) ||
      getClassBytes(name, board, library) ||
      (name === QUEUE_CLASS && facts.sizes.get(variable));
    return isKnown || variable.isExternal ? [] : [name];
  });
}
