import { hasChip } from "../targets/boards";
import { getCppType } from "./cpp-types";
import type { QueryPlan } from "./plan";
import type { SketchOptions } from "./sketch-options";

/** Bytes of flash with MySQL Direct and Ethernet 2.0.2, rounded from avr-gcc 5.4 builds of generated sketches. */
const STATIC_LOGGER = 21_700;
const SERVER_KEY = 2700;
const QUEUE = 7100;
const DHCP = 3400;
const READER = 1450;
const COLUMN_READ = 250;
const INT64_READ = 1200;
const USB_SERIAL = 2200;

/** Whether the user's own code can soon fill the flash. */
export function hasSmallFlash({ board, library }: Pick<SketchOptions, "board" | "library">): boolean {
  return library.id === "bundled" && board.flashBytes <= 32 * 1024;
}

/** Returns a note if the generated sketch probably exceeds the flash. The size is an estimate. */
export function describeFlashOverflow(options: SketchOptions, { reply }: QueryPlan): string | undefined {
  const { board, network, queue, keyStatements } = options;
  const resultFields = reply.kind === "rows" ? reply.fields : [];
  const bytes =
    STATIC_LOGGER +
    (keyStatements === null ? 0 : SERVER_KEY) +
    (queue ? QUEUE : 0) +
    (network.id === "ethernet" ? DHCP : 0) +
    (hasChip(board, "ATmega32U4") ? USB_SERIAL : 0) +
    (resultFields.length > 0 ? READER + resultFields.length * COLUMN_READ : 0) +
    (resultFields.some(({ type }) => getCppType(type, board).kind === "int64") ? INT64_READ : 0);
  if (!hasSmallFlash(options) || bytes <= board.flashBytes) return undefined;
  const suggestion = network.id === "ethernet" ? "Choose a static address" : "Choose fewer columns";
  const condition = keyStatements === undefined ? "with MySQL 8 or later " : "";
  return (
    `The sketch may not fit: ${condition}it needs about ${bytes} of the ${board.name}'s ${board.flashBytes} bytes of flash. ` +
    `${suggestion}${keyStatements ? "" : ", or for a MariaDB server define MYSQL_DIRECT_NATIVE_ONLY at the top of the sketch"}.`
  );
}
