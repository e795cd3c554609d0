// Models `IPAddress`, name resolution, network interfaces and clients.

import { getReceiverName } from "../../syntax/walk";
import { assignValue } from "../assignment";
import type { CallArgument } from "../calls";
import { createTextPlaceholder } from "../cell";
import type { Interpreter } from "../interpreter";
import { toText } from "../to-text";
import { createNumber, createTextValue, createUnknownAddress, UNKNOWN, type Value } from "../values";
import { parseAddress, toAddress } from "./address";
import { closeConnection, isStillConnected } from "./connection";
import type { LibraryCall } from "./library-call";
import { findClientConnections, trackClientCall } from "./shared-client";

const MAC_BYTES = 17;

export function evaluateNetworkMethod(call: LibraryCall): Value | undefined {
  const { interpreter, name, args, receivers, receiver } = call;
  const [first, second] = args;
  const owner = getReceiverName(call.call);
  if (receiver?.kind === "address") {
    if (name === "toString") return { kind: "text", variants: toText(interpreter, receiver, call.call) };
    if (name === "fromString" && first)
      assignValue(
        interpreter,
        { kind: "cells", cells: receivers },
        parseAddress(interpreter, first.value, first.at),
        first.at,
      );
    return UNKNOWN;
  }
  if (/^(getH|h)ostByName$/.test(name) && first && second) {
    // The host name represents the address that it resolves to.
    assignValue(interpreter, second.lvalue, parseAddress(interpreter, first.value, first.at), first.at);
    return UNKNOWN;
  }
  if (["Ethernet", "WiFi", "ETH"].includes(owner)) return evaluateInterfaceMethod(call, owner);
  trackClientCall(call);
  const [connection] = findClientConnections(interpreter, receivers[0] ?? owner);
  // If the client also connects to another server, connected() says nothing about the database connection.
  if (
    connection &&
    name === "connected" &&
    !interpreter.facts.connections.directlyConnectedClients.has(receivers[0] ?? owner)
  )
    return createNumber(interpreter.types.bool, Number(isStillConnected(interpreter, connection)));
  if (connection && name === "stop" && interpreter.getTypeState(connection) === "open")
    closeConnection(interpreter, connection, call.call);
  return undefined;
}

function evaluateInterfaceMethod({ interpreter, call, name, args }: LibraryCall, owner: string): Value | undefined {
  if (/IP$|^subnetMask$/.test(name)) return createUnknownAddress("the network assigns it");
  if (name === "macAddress" && args.length === 0) {
    return createTextValue([
      {
        ...createTextPlaceholder(interpreter.getLabel(call.span), call.span, MAC_BYTES),
        minBytes: MAC_BYTES,
        example: "02:00:00:00:00:01",
        trace: {},
      },
    ]);
  }
  if (!/^(begin|config|reconnect|disconnect)$/.test(name)) return undefined;
  // Restarting the interface closes its connections.
  for (const connection of interpreter.connections)
    if (interpreter.getTypeState(connection) === "open") interpreter.setTypeState(connection, undefined);
  const isEsp = interpreter.sketch.board.architecture.startsWith("esp");
  const [address, gateway, mask] =
    name === "config" ? (isEsp ? [0, 1, 2] : [0, 2, 3]) : owner === "Ethernet" && name === "begin" ? [1, 3, 4] : [];
  const getAddressArgument = (argumentIndex = -1): string | undefined =>
    getConstantAddress(interpreter, args[argumentIndex]);
  const isStatic = args[address ?? -1] !== undefined && args[address ?? -1]?.value.kind !== "number";
  // The first begin() counts: a static address after failed DHCP is a fallback.
  if (interpreter.facts.network.addressing === "unknown" || name === "config") {
    interpreter.facts.network = {
      addressing: isStatic ? "static" : "dhcp",
      address: getAddressArgument(address),
      gateway: getAddressArgument(gateway),
      subnetMask: getAddressArgument(mask),
      span: call.span,
    };
  }
  return UNKNOWN;
}

function getConstantAddress(interpreter: Interpreter, argument: CallArgument | undefined): string | undefined {
  const value = argument && toAddress(interpreter, [argument.value], argument.at);
  return value?.kind === "address" && value.setting.known ? value.setting.value : undefined;
}
