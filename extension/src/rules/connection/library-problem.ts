import { selectVisibleConnectors } from "../../sketch/detect-library";
import type { SketchModel } from "../../sketch/model";
import { type InstalledConnector, LIBRARIES } from "../../targets/libraries";
import type { Rule, RuleReport } from "../rule";
import { createFix, INSTALL_CONNECTOR, replaceSpan } from "../support/edits";

const MAX_STATEMENT_BYTES_1_0 = 254;
const SELECT_METHODS = ["get_columns", "get_next_row", "show_results", "free_row_buffer", "free_columns_buffer"];

export const libraryProblem: Rule = {
  id: "library-problem",
  severity: "error",
  category: "connection",
  description:
    "The installed connector is misconfigured, has a known defect, or conflicts with the network library. Warning for duplicate copies. [Install the bundled connector](connector-migration.md).",
  check({ model, installed }) {
    const { dialect, includes } = model;
    const headers = Object.values(LIBRARIES).flatMap((library) => library.headers);
    const include = includes.find(({ header }) => headers.includes(header));
    if (!dialect || !include) return [];
    // The bundled library provides the headers of all other connectors.
    const copies = selectVisibleConnectors(installed, includes).filter(
      ({ library }) => library === dialect || library === "bundled",
    );
    const isOwnHeader = LIBRARIES.bundled.headers.includes(include.header);
    const [copy] = copies;
    const defect = copy && model.library.id !== "bundled" ? checkInstalledCopy(model, copy) : undefined;
    const problem =
      copies.length > 1 && !isOwnHeader ? reportDuplicateCopies(copies) : (defect ?? checkForkDefect(model));
    const reports = [...(problem ? [{ ...problem, span: include.span }] : []), ...checkStatementLengths(model)];
    return [
      ...reports.map((report) => ({ ...report, fixes: [INSTALL_CONNECTOR] })),
      ...checkNetworkLibrary(model, copy),
    ];
  },
};

type UnlocatedReport = Omit<RuleReport, "span">;

function reportDuplicateCopies(copies: readonly InstalledConnector[]): UnlocatedReport {
  const directories = copies.map(({ directory }) => directory).join(" and ");
  return {
    severity: "warning",
    message: `${copies.length} copies of the connector are installed: ${directories}. The compiler may take the wrong one, or stop with "multiple definition". Keep one.`,
  };
}

function checkInstalledCopy(
  { board, index, includes }: SketchModel,
  { switches, hasSha1Defect, directory }: InstalledConnector,
): UnlocatedReport | undefined {
  if (hasSha1Defect && board.architecture.startsWith("esp")) {
    return {
      message: `The connector in ${directory} lacks a return in its SHA-1 code, so the ${board.name} crashes or hangs at login. Install the bundled connector instead.`,
    };
  }
  if (!switches) return undefined;
  const suggestion = `in ${directory}/mysql.h, or install the bundled connector, which needs no switches.`;
  if (!switches.withSelect && index.getCalls(...SELECT_METHODS).length > 0) {
    return {
      message: `The sketch reads results, but this connector is built without them, so it does not compile. Switch on "#define WITH_SELECT" ${suggestion}`,
    };
  }
  const usesWifi = includes.some(({ header }) => /^WiFi/.test(header));
  if (usesWifi === switches.wifi) return undefined;
  return {
    message: `The sketch uses ${usesWifi ? "Wi-Fi" : "Ethernet"}, but this connector is set up for ${usesWifi ? "Ethernet" : "Wi-Fi"}, so it never connects. Switch ${usesWifi ? "on" : "off"} "#define WIFI" ${suggestion}`,
  };
}

function checkForkDefect({ library, board, connects, identifiers }: SketchModel): UnlocatedReport | undefined {
  const hasPassword = connects.some(({ password }) => !password.known || password.value !== "");
  // Without Ethernet in the sketch, the AVR board may only be assumed.
  if (library.id !== "generic" || board.architecture !== "avr" || !identifiers.has("Ethernet") || !hasPassword)
    return undefined;
  return {
    severity: "warning",
    message: `On the ${board.name}, ${library.name} 1.7.2 hashes passwords wrongly, so the server refuses the right one. Install the bundled connector, which runs this sketch as it is.`,
  };
}

function checkNetworkLibrary(
  { includes, library, board }: SketchModel,
  copy: InstalledConnector | undefined,
): RuleReport[] {
  const isStock = library.id === "1.0" || library.id === "1.2";
  // On an ESP, 1.2 does not include Ethernet.h.
  const includesEthernet =
    isStock && !board.architecture.startsWith("esp") && !copy?.omitsEthernetInclude && !copy?.switches?.wifi;
  const usesWifi = includes.some(({ header }) => /WiFi/.test(header));
  return includes.flatMap(({ header, span }) => {
    if (header === "EtherCard.h" && !usesWifi) {
      const message = `EtherCard has no network client for ${library.name} to use, and does not compile beside the Ethernet library. Use EthernetENC, which drives the same ENC28J60 chip, with Ethernet.begin() and an EthernetClient.`;
      return [{ span, message }];
    }
    if (!/^Ethernet[23]\.h$/.test(header) || !includesEthernet) return [];
    const message = `${library.name} includes Ethernet.h, which defines the same classes as ${header}, so the sketch does not compile. Include Ethernet.h instead: since version 2.0 it drives the W5500 too.`;
    const fix = createFix("Include Ethernet.h", false, replaceSpan(span, "#include <Ethernet.h>"));
    return [{ span, message, fixes: [fix, INSTALL_CONNECTOR] }];
  });
}

function checkStatementLengths({ library, queries }: SketchModel): RuleReport[] {
  if (library.id !== "1.0") return [];
  return queries
    .filter(({ maxBytes }) => maxBytes > MAX_STATEMENT_BYTES_1_0 && Number.isFinite(maxBytes))
    .map(({ span, minBytes, maxBytes }) => ({
      span,
      severity: minBytes > MAX_STATEMENT_BYTES_1_0 ? "error" : "warning",
      message: `This statement has up to ${maxBytes} bytes, but ${library.name} corrupts any over ${MAX_STATEMENT_BYTES_1_0}. Shorten it, or install the bundled connector.`,
    }));
}
