// Infers the board from a sketch's headers, names and pins.

import { type Board, UNO } from "../targets/boards";
import { findBoard } from "../targets/find-board";
import type { Dialect } from "../targets/libraries";
import { findUsedPins } from "./pins";
import type { Preprocessed } from "./preprocess/preprocess";
import type { Program } from "./syntax/ast";
import type { ProgramIndex } from "./syntax/program-index";
import { getReceiverName } from "./syntax/walk";

export interface BoardGuess {
  readonly board: Board;
  /** What rules out an Uno: `includes`, or a description of something in the code. Undefined when nothing does. */
  readonly evidence: string | undefined;
  /** The other candidate board with the most SRAM. */
  readonly largestCandidate: Board | undefined;
}

interface BoardHint {
  readonly evidence: string;
  readonly fits: (board: Board) => boolean;
}

/** In order of likelihood. */
const CANDIDATES: readonly Board[] =
  "uno mega esp32 nodemcu uno-r4-wifi nano-33-iot mkr1000 due bluepill nucleo_f429zi nanorp2040connect pico-w giga teensy41"
    .split(" ")
    .flatMap((id) => findBoard(id) ?? []);

const isInFamily =
  (...families: Board["architecture"][]): BoardHint["fits"] =>
  ({ architecture }) =>
    families.includes(architecture);
const hasRadio =
  (...radios: Board["radio"][]): BoardHint["fits"] =>
  ({ radio }) =>
    radios.includes(radio);
const isNot =
  (...ids: string[]): BoardHint["fits"] =>
  ({ id }) =>
    !ids.includes(id);
const is32Bit: BoardHint["fits"] = ({ intBytes }) => intBytes === 4;

/** In both tables an earlier row wins over a later one that contradicts it. */
const BY_HEADER: readonly (readonly [RegExp, BoardHint["fits"]])[] = [
  [/^ESP8266|^ESPAsyncTCP\.h$/, isInFamily("esp8266")],
  [/^ESP32|^esp_|^(ETH|ESPmDNS|Preferences|SPIFFS)\.h$/, isInFamily("esp32")],
  [/^(HTTPClient|WebServer|WiFiClientSecure|WiFiMulti)\.h$/, isInFamily("esp32", "rp2040")],
  [/^WiFiS3\.h$/, hasRadio("wifis3")],
  [/^WiFiNINA\.h$/, hasRadio("wifinina")],
  [/^WiFi101\.h$/, (board) => board.radio === "wifi101" || board.id === "due"],
  [/^(Native|QN)Ethernet\.h$/, isInFamily("teensy")],
  [/^STM32Ethernet\.h$/, (board) => board.architecture === "stm32" && board.id !== "bluepill"],
  [/^(PortentaEthernet|mbed)\.h$/, (board) => board.id === "giga"],
];
/** Matched against what the sketch uses but does not define: `name`, `name()` or `object.method()`. */
const BY_NAME: readonly (readonly [RegExp, BoardHint["fits"]])[] = [
  [/^ESP\.(getChipId|wdt\w+|getVcc|rtcUserMemory\w+)\(/, isInFamily("esp8266")],
  [/^(esp_\w+|ledc[A-Z]\w+|dacWrite|hallRead|xTaskCreatePinnedToCore|analogSetAttenuation)\(/, isInFamily("esp32")],
  [/^ESP\./, isInFamily("esp32", "esp8266")],
  [/^P[A-E](8|9|1[0-5])$/, isInFamily("stm32")],
  [/^(analog(Read|Write)Resolution|Serial\.printf)\(/, is32Bit],
  [/^(Serial[23]|A(8|9|1[0-5]))$/, isNot("uno", "nodemcu")],
  [/^Serial1$/, isNot("uno")],
  [/^D[0-8]$/, (board) => is32Bit(board) && board.id !== "esp32"],
  [/^(set_sleep_mode\(|(MCUSR|WDTCSR|ADCSRA|TCCR\d[AB])$)/, isInFamily("avr")],
];
/** A Nano's last pin is 21, and a Mega's 69. A higher number means "no pin". */
const PINS = { small: 21, mega: 69, esp32Analog: [32, 39], smallAnalog: 7, firstAsPin: 14 } as const;

/** Infers the board from the sketch as preprocessed for an Uno. */
export function guessBoard(
  preprocessed: Preprocessed,
  dialect: Dialect | undefined,
  program: Program,
  index: ProgramIndex,
): BoardGuess {
  let candidates = CANDIDATES;
  let evidence: string | undefined;
  for (const hint of [
    ...findHeaderHints(preprocessed, dialect),
    ...findNameHints(index),
    ...findPinHints(program, index),
  ]) {
    const remaining = candidates.filter(hint.fits);
    if (remaining.length === 0) continue;
    if (remaining[0] !== candidates[0]) evidence ??= hint.evidence;
    candidates = remaining;
  }
  const [board = UNO, ...others] = candidates;
  return { board, evidence, largestCandidate: others.sort((a, b) => b.sramBytes - a.sramBytes)[0] };
}

function findHeaderHints(
  { includes, skippedHeaders, identifiers }: Preprocessed,
  dialect: Dialect | undefined,
): BoardHint[] {
  const active = includes.filter(({ found }) => found !== "in-sketch").map(({ header }) => header);
  const headers = active.some((header) => /Ethernet|WiFi/.test(header)) ? active : [...active, ...skippedHeaders];
  const tests = BY_HEADER.filter(([pattern]) => headers.some((header) => pattern.test(header))).map(([, fits]) => fits);
  // `WiFi.h` is also the old shield's library, and the forks include a Wi-Fi library themselves.
  const isShield = dialect === "1.0" || identifiers.has("WL_NO_SHIELD");
  const isFork = dialect === "generic" || dialect === "esp32";
  if (headers.includes("WiFi.h")) {
    if (!isShield) tests.push(hasRadio("esp32", "pico-w", "mbed-wifi"));
  } else if (isFork && identifiers.has("WiFi") && !identifiers.has("Ethernet")) {
    tests.push(({ radio }) => radio !== undefined);
  }
  return tests.map((fits) => ({ evidence: "includes", fits }));
}

function findNameHints(index: ProgramIndex): BoardHint[] {
  const called = index.getCalledNames().flatMap((name) =>
    index.getFunctions(name).length > 0
      ? []
      : index.getCalls(name).flatMap((call) => {
          if (call.callee.kind !== "member") return `${name}()`;
          return index.freeNames.has(getReceiverName(call)) ? `${getReceiverName(call)}.${name}()` : [];
        }),
  );
  const used = [...new Set(called), ...index.freeNames];
  return BY_NAME.flatMap(([pattern, fits]) => {
    const evidence = used.find((name) => pattern.test(name));
    return evidence ? { evidence, fits } : [];
  });
}

function findPinHints(program: Program, index: ProgramIndex): BoardHint[] {
  return findUsedPins(program, index).flatMap(({ pin, isAnalog }): BoardHint[] => {
    const evidence = `pin ${pin}`;
    const [first, last] = PINS.esp32Analog;
    if (isAnalog && pin >= first && pin <= last) return [{ evidence, fits: isNot("uno", "mega", "nodemcu") }];
    const isHighChannel = isAnalog && pin > PINS.smallAnalog && pin < PINS.firstAsPin;
    const isHighPin = pin > PINS.small && pin <= PINS.mega;
    return isHighChannel || isHighPin ? [{ evidence, fits: isNot("uno", "nodemcu") }] : [];
  });
}
