import { describe, expect, it } from "vitest";
import { getWasmModel } from "../../extension/src/simulator/wasm/core-models";
import type { HostChannel, SketchMessage } from "../../extension/src/simulator/wasm/messages";
import { CallbackContext } from "../../extension/src/simulator/wasm/thread/callback-context";
import { SketchClock } from "../../extension/src/simulator/wasm/thread/clock";
import { type Medium, NetworkInterface } from "../../extension/src/simulator/wasm/thread/network-interface";
import { convertFormat } from "../../extension/src/simulator/wasm/thread/printf-format";
import { BOARDS } from "../../extension/src/targets/boards";
import { getCoreDifferences, getCoreProfile } from "../../extension/src/targets/core-differences";
import { findClientTraits } from "../../extension/src/targets/network-clients";

const SECOND = 1e6;
const getBoard = (id: string) => BOARDS.find((board) => board.id === id);

/** A radio that has joined. Its server accepts every connection unless `server.isUp` is false. */
function createRadio(boardId: string) {
  const { coreModel } = getWasmModel(getBoard(boardId));
  const messages: SketchMessage[] = [];
  const server = { isUp: true };
  const outside: HostChannel = {
    postMessage(message) {
      messages.push(message);
      if (message.type === "connect")
        networkInterface.handleMessage({ type: server.isUp ? "connected" : "closed", socket: message.socket });
    },
    yieldToHost() {},
  };
  const clock = new SketchClock(coreModel, outside, false);
  clock.limitMicros = Number.POSITIVE_INFINITY;
  const callbacks = new CallbackContext(coreModel.core, clock, () => {});
  const networkInterface = new NetworkInterface(coreModel.core, clock, callbacks, outside);
  networkInterface.station.begin(true);
  clock.wait(3 * SECOND);
  const connect = (medium: Medium = "wifi") =>
    networkInterface.connect(medium, 0, { host: "192.0.2.1", port: 3306 }, 0);
  const interruptLink = (duringOutage = () => {}) => {
    networkInterface.handleMessage({ type: "link", isUp: false });
    duringOutage();
    clock.wait(20 * SECOND);
    networkInterface.handleMessage({ type: "link", isUp: true });
    clock.wait(3 * SECOND);
  };
  return {
    networkInterface,
    station: networkInterface.station,
    clock,
    callbacks,
    messages,
    server,
    connect,
    interruptLink,
  };
}

describe("the profiles", () => {
  it("cite a source for every difference", () => {
    for (const { sources } of BOARDS.flatMap(getCoreDifferences)) expect(sources).not.toEqual([]);
  });

  it.each([
    ["nodemcu", "ESP8266WiFi.h"],
    ["esp32", "WiFi.h"],
    ["pico-w", "WiFi.h"],
    ["uno-r4-wifi", "WiFiS3.h"],
    ["nano-33-iot", "WiFiNINA.h"],
    ["mkr1000", "WiFi101.h"],
  ])("agree with the static rules on the destructor of the client of the %s", (id, header) => {
    const board = getBoard(id);
    const { closesItself } = findClientTraits("WiFiClient", [header], board.architecture);
    expect(getCoreProfile(board).wifiClient.destructorCloses).toBe(closesItself);
  });
});

describe("Wi-Fi", () => {
  it.each(["nodemcu", "esp32", "uno-r4-wifi"])("of the %s rejoins by itself", (id) => {
    const { station, interruptLink } = createRadio(id);
    interruptLink();
    expect([station.pollStatus(), station.issue]).toEqual(["connected", undefined]);
  });

  it.each(["nano-33-iot", "mkr1000"])("of the %s needs a begin() after the outage, not during it", (id) => {
    const { station, interruptLink } = createRadio(id);
    interruptLink(() => expect(station.begin(true)).toBe("connect-failed"));
    expect(station.issue).toBeUndefined();
    expect(station.pollStatus()).not.toBe("connected");
    expect(station.issue.cause).toBe("no-auto-reconnect");
    expect([station.begin(true), station.issue]).toEqual(["connected", undefined]);
  });

  it("stays offline after setAutoReconnect(false), also if the sketch never asks", () => {
    const { station, clock, interruptLink } = createRadio("esp32");
    station.setAutoReconnect(false);
    interruptLink();
    clock.wait(300 * SECOND);
    expect(station.issue.cause).toBe("auto-reconnect-disabled");
  });

  it("ignores reconnect() while it is off", () => {
    const { station, clock } = createRadio("esp32");
    station.setMode(0);
    expect(station.reconnect()).toBe(false);
    clock.wait(3 * SECOND);
    expect([station.pollStatus(), station.issue.cause]).toEqual(["disconnected", "station-disabled"]);
  });

  it.each([
    ["nodemcu", true],
    ["uno-r4-wifi", true],
    ["esp32", false],
    ["nano-33-iot", false],
  ])("of the %s keeps a socket over a second begin(): %s", (id, isKept) => {
    const { networkInterface, station, connect } = createRadio(id);
    const socket = connect();
    station.begin(true);
    expect(networkInterface.pollConnected(socket)).toBe(isKept);
  });

  it("delivers no reply while a Ticker callback of an ESP8266 runs", () => {
    const { networkInterface, clock, callbacks, connect } = createRadio("nodemcu");
    const socket = connect();
    const query = () => {
      networkInterface.send(socket, Uint8Array.of(1));
      networkInterface.handleMessage({ type: "data", socket, bytes: Uint8Array.of(2) });
      while (networkInterface.countReadableBytes(socket) === 0) clock.wait(50_000);
    };
    expect(() => callbacks.run("ticker", query)).toThrow("network-in-callback");
    expect(networkInterface.countReadableBytes(socket)).toBe(1);
  });
});

describe("sockets", () => {
  it.each<[string, Medium, number]>([
    ["uno-r4-wifi", "wifi", 8],
    ["nano-33-iot", "wifi", 10],
    ["mkr1000", "wifi", 7],
    ["esp32", "ethernet", 8],
    ["esp32", "wifi", 40],
    ["nodemcu", "wifi", 40],
  ])("%s over %s: of 40 clients that are destroyed without stop(), %i connect", (id, medium, expected) => {
    const { networkInterface, connect } = createRadio(id);
    const sockets = Array.from({ length: 40 }, () => {
      const socket = connect(medium);
      networkInterface.share(socket, -1);
      return socket;
    });
    expect(sockets.filter((socket) => socket > 0)).toHaveLength(expected);
  });

  it("of the Uno R4 WiFi stay taken after a failed connect, until stop() or WiFi.end()", () => {
    const { networkInterface, server, messages, connect } = createRadio("uno-r4-wifi");
    server.isUp = false;
    const sockets = Array.from({ length: 8 }, () => -connect());
    server.isUp = true;
    expect([connect(), messages.at(-1)]).toEqual([0, { type: "no-socket", sockets: 8 }]);
    networkInterface.close(sockets[0]);
    expect([connect() > 0, connect()]).toEqual([true, 0]);
    networkInterface.endWifi();
    networkInterface.station.begin(true);
    expect(connect()).toBeGreaterThan(0);
  });

  it.each([
    ["nodemcu", false, false],
    ["esp32", true, false],
    ["uno-r4-wifi", true, true],
    ["nano-33-iot", true, false],
  ])("%s, after the peer closed: connected() with unread data is %s, then if (client) is %s", (id, ...expected) => {
    const { networkInterface, connect } = createRadio(id);
    const socket = connect();
    networkInterface.handleMessage({ type: "data", socket, bytes: Uint8Array.of(1) });
    networkInterface.handleMessage({ type: "closed", socket });
    const isConnected = networkInterface.pollConnected(socket);
    networkInterface.sockets.get(socket).received.takeInto(new Uint8Array(1));
    expect(networkInterface.pollConnected(socket)).toBe(false);
    expect([isConnected, networkInterface.isClientTruthy(socket)]).toEqual(expected);
  });
});

it("replaces the specifiers that newlib-nano lacks, and finds their arguments", () => {
  expect(convertFormat("%d%% %*.2f %s %llu %ld %zu", { hasC99Printf: false, floatPrinting: "missing" })).toEqual({
    format: "%d%% %.0d%.0lld %s %.0lldlu %ld %.0dzu",
    zeroedArguments: [
      { offset: 4, size: 4 },
      { offset: 8, size: 8 },
      { offset: 24, size: 8 },
      { offset: 36, size: 4 },
    ],
    issues: new Set(["printf-float-missing", "printf-length-modifier"]),
  });
});
