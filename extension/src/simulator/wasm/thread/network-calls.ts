import type { WifiStatus } from "../../../targets/core-profile";
import { captureStackTrace } from "./exceptions";
import type { HostCalls } from "./host-calls";
import { MEDIA, type Medium } from "./network-interface";
import type { SketchRunner } from "./sketch-runner";

/** In the order of `BoardWifiStatus` in core/arduino/board_host.h. */
const WIFI_STATUSES: readonly WifiStatus[] = ["idle", "no-ssid", "connected", "connect-failed", "disconnected"];

const formatAddress = (address: number): string => [0, 8, 16, 24].map((shift) => (address >>> shift) & 0xff).join(".");
const getMedium = (index: number): Medium => MEDIA[index] ?? "wifi";

/** Implements the Wi-Fi and socket calls of core/arduino/board_host.h. */
export function createNetworkCalls(board: SketchRunner): HostCalls {
  return { ...createWifiCalls(board), ...createSocketCalls(board) };
}

function createWifiCalls({ clock, networkInterface }: SketchRunner): HostCalls {
  return {
    board_wifi_begin: (hasCredentials) => WIFI_STATUSES.indexOf(networkInterface.station.begin(!!hasCredentials)),
    board_wifi_get_status: (): number => {
      clock.poll();
      return WIFI_STATUSES.indexOf(networkInterface.station.pollStatus());
    },
    board_wifi_reconnect: () => networkInterface.station.reconnect(),
    board_wifi_disconnect: (erases) => networkInterface.station.disconnect(erases < 0 ? undefined : erases > 0),
    board_wifi_end: () => networkInterface.endWifi(),
    board_wifi_get_mode: () => networkInterface.station.mode,
    board_wifi_set_mode: (mode) => networkInterface.station.setMode(mode),
    board_wifi_enable: (modeBits) => networkInterface.station.enable(modeBits),
    board_wifi_get_auto_reconnect: () => networkInterface.station.autoReconnects,
    board_wifi_set_auto_reconnect: (isEnabled) => networkInterface.station.setAutoReconnect(!!isEnabled),
    board_wifi_disable_after_sleep: (): void => {
      networkInterface.station.disableRadioTrace = captureStackTrace();
    },
    board_start_tcp_stack: () => networkInterface.station.startStack(),
    board_require_tcp_stack: () => networkInterface.station.requireStack(),
  };
}

function createSocketCalls(board: SketchRunner): HostCalls {
  const { clock, networkInterface } = board;
  const pollAvailable = (id: number): number => {
    const count = networkInterface.countReadableBytes(id);
    if (count > 0) return count;
    // Yields, as the real cores do, so that a loop which waits for data does not starve the system task.
    clock.poll();
    clock.wait(0);
    return 0;
  };
  return {
    board_start_ethernet: (): void => {
      networkInterface.isEthernetStarted = true;
    },
    board_is_online: (): boolean => {
      clock.poll();
      return networkInterface.pollOnline();
    },
    board_resolve: (name, medium): number => {
      const address = networkInterface.resolve(board.memory.readCString(name), getMedium(medium));
      return Buffer.from(address.split(".").map(Number)).readInt32LE();
    },
    board_connect_to_stub: (): void => {
      networkInterface.connectsToStub = true;
    },
    board_connect: (medium, previousId, address, port, timeoutMs) =>
      networkInterface.connect(getMedium(medium), previousId, { host: formatAddress(address), port }, timeoutMs >>> 0),
    board_share_socket: (id, moreOwners) => networkInterface.share(id, moreOwners),
    board_send: (id, bytes, size) => networkInterface.send(id, board.memory.getCheckedRange(bytes, size, false)),
    board_available: pollAvailable,
    board_receive: (id, bytes, size, keep): number => {
      const target = board.memory.getCheckedRange(bytes, Math.min(pollAvailable(id), size >>> 0), true);
      const received = networkInterface.sockets.get(id)?.received;
      if (keep) target.fill(received?.first ?? 0);
      else received?.takeInto(target);
      return target.length;
    },
    board_is_open: (id): boolean => {
      clock.poll();
      return networkInterface.pollConnected(id);
    },
    board_is_client_truthy: (id): boolean => {
      clock.poll();
      return networkInterface.isClientTruthy(id);
    },
    board_close: (id) => networkInterface.close(id),
    board_reject_datagram: (address, port) =>
      board.postMessage({ type: "datagram", destination: { host: formatAddress(address), port } }),
  };
}
