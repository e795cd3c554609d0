import { compileError } from "./compile-error";
import { libraryProblem } from "./connection/library-problem";
import { loopbackServer } from "./connection/loopback-server";
import { lostSetting } from "./connection/lost-setting";
import { noReconnect } from "./connection/no-reconnect";
import { passwordPrinted } from "./connection/password-printed";
import { queryWithoutConnection } from "./connection/query-without-connection";
import { rootUser } from "./connection/root-user";
import { sharedClient } from "./connection/shared-client";
import { unidentifiedServer } from "./connection/unidentified-server";
import { wrongAddress } from "./connection/wrong-address";
import { wrongCall } from "./connection/wrong-call";
import { wrongClient } from "./connection/wrong-client";
import { wrongLogin } from "./connection/wrong-login";
import { analogPinTaken } from "./devices/analog-pin-taken";
import { failedReading } from "./devices/failed-reading";
import { narrowTime } from "./devices/narrow-time";
import { queryInCallback } from "./devices/query-in-callback";
import { sharedChipSelect } from "./devices/shared-chip-select";
import { unendedMessage } from "./devices/unended-message";
import { wifiNotJoined } from "./devices/wifi-not-joined";
import { wifiOffTooSoon } from "./devices/wifi-off-too-soon";
import { incompleteAnalysis } from "./incomplete-analysis";
import { connectionLeak } from "./memory/connection-leak";
import { cursorLeak } from "./memory/cursor-leak";
import { lowMemory } from "./memory/low-memory";
import { queryInRam } from "./memory/query-in-ram";
import { resultNotFreed } from "./memory/result-not-freed";
import { rowTooLarge } from "./memory/row-too-large";
import { selectStar } from "./memory/select-star";
import { useAfterFree } from "./memory/use-after-free";
import { lostFraction } from "./numbers/lost-fraction";
import { numberOverflow } from "./numbers/number-overflow";
import { columnCharset } from "./results/column-charset";
import { columnComparison } from "./results/column-comparison";
import { columnIndex } from "./results/column-index";
import { columnNull } from "./results/column-null";
import { columnSize } from "./results/column-size";
import { columnType } from "./results/column-type";
import { columnsNotRead } from "./results/columns-not-read";
import { cursorNotSet } from "./results/cursor-not-set";
import { danglingText } from "./results/dangling-text";
import { emptyAggregate } from "./results/empty-aggregate";
import { endlessRows } from "./results/endless-rows";
import { noResult } from "./results/no-result";
import { nullResult } from "./results/null-result";
import { resultInterrupted } from "./results/result-interrupted";
import { resultMisread } from "./results/result-misread";
import { swappedColumns } from "./results/swapped-columns";
import { unreadRows } from "./results/unread-rows";
import type { Rule } from "./rule";
import { everyRow } from "./sql/every-row";
import { multiStatement } from "./sql/multi-statement";
import { noCommit } from "./sql/no-commit";
import { noDatabase } from "./sql/no-database";
import { noSchema } from "./sql/no-schema";
import { queueTable } from "./sql/queue-table";
import { sqlName } from "./sql/sql-name";
import { sqlSyntax } from "./sql/sql-syntax";
import { sqlValue } from "./sql/sql-value";
import { bufferOverflow } from "./text/buffer-overflow";
import { floatFormat } from "./text/float-format";
import { formatMismatch } from "./text/format-mismatch";
import { growingQuery } from "./text/growing-query";
import { nanValue } from "./text/nan-value";
import { progmemMismatch } from "./text/progmem-mismatch";
import { staleQuery } from "./text/stale-query";
import { twelveHourTime } from "./text/twelve-hour-time";
import { unescapedText } from "./text/unescaped-text";
import { unpaddedHex } from "./text/unpadded-hex";

/** The order only breaks ties between diagnostics that start at the same offset. */
export const RULES: readonly Rule[] = [
  compileError,
  incompleteAnalysis,
  queryInRam,
  bufferOverflow,
  floatFormat,
  formatMismatch,
  progmemMismatch,
  cursorLeak,
  resultNotFreed,
  connectionLeak,
  useAfterFree,
  columnsNotRead,
  unreadRows,
  nullResult,
  resultMisread,
  noResult,
  resultInterrupted,
  endlessRows,
  cursorNotSet,
  danglingText,
  columnIndex,
  columnSize,
  columnType,
  columnComparison,
  columnNull,
  emptyAggregate,
  swappedColumns,
  columnCharset,
  noReconnect,
  queryWithoutConnection,
  lostSetting,
  sharedClient,
  loopbackServer,
  wrongAddress,
  wrongLogin,
  wrongCall,
  rootUser,
  passwordPrinted,
  wrongClient,
  unidentifiedServer,
  noDatabase,
  growingQuery,
  sqlSyntax,
  sqlName,
  sqlValue,
  everyRow,
  queueTable,
  noSchema,
  noCommit,
  multiStatement,
  unescapedText,
  nanValue,
  staleQuery,
  twelveHourTime,
  unpaddedHex,
  numberOverflow,
  lostFraction,
  failedReading,
  narrowTime,
  queryInCallback,
  wifiNotJoined,
  wifiOffTooSoon,
  sharedChipSelect,
  analogPinTaken,
  unendedMessage,
  libraryProblem,
  rowTooLarge,
  selectStar,
  lowMemory,
];
