// The `address` and `network` checks: a board can resolve and reach the server.

import { isIP, isIPv4 } from "node:net";
import { formatNames } from "../format-names";
import {
  DEFAULT_NETMASK,
  formatSubnet,
  getNetworkAddress,
  isInSubnet,
  isLoopback,
  isPrivate,
  type Subnet,
  toDotted,
  toNumber,
} from "../ipv4";
import { describeLoginOutcome, describeUnresolved } from "../login-messages";
import { getKnownValue } from "../target";
import { type CheckResult, fail, markUncertain, pass, type Suggestion, skip, suggestServerOption, warn } from "./check";
import type { DoctorFacts } from "./facts";
import { suggestLocalNetworkPermission } from "./local-network";

function formatIpAddressCode(ip: string): string {
  return `IPAddress(${ip.replaceAll(".", ", ")})`;
}

export function checkAddress(facts: DoctorFacts): CheckResult {
  const { connectionOptions, connect, ip, server } = facts;
  const span = connect?.host.known ? connect.host.span : undefined;
  if (ip === undefined) {
    const text =
      "Check the spelling, or use the server's IP address: ipconfig shows it on Windows, ifconfig on macOS and ip address on Linux.";
    const result = fail(
      describeUnresolved(connectionOptions.address),
      { text },
      ...suggestLocalNetworkPermission(facts),
    );
    return { ...result, span: connectionOptions.replaced ? undefined : span };
  }
  const written = getKnownValue(connect?.host);
  if (written !== undefined && isLoopback(connectionOptions.replaced ? written : ip)) {
    const message = `The sketch connects to ${written}, which on the board means the board itself.`;
    const result = connectionOptions.replaced ? warn(`${message} This test uses ${server} instead.`) : fail(message);
    return { ...result, suggestions: [suggestLanAddress(facts)], span };
  }
  if (connectionOptions.replaced) {
    const result = pass(`Testing ${server} in place of the sketch's ${written ?? "address"}.`);
    const port = getKnownValue(connect?.port);
    if (port === undefined || port === connectionOptions.address.port) return result;
    return markUncertain(result, `The sketch's port, ${port}, was not tried.`);
  }
  if (isIP(connectionOptions.address.host)) return pass(`The sketch connects to ${server}.`);
  const resolves = `${connectionOptions.address.host} resolves to ${ip} on this computer`;
  // Names without a dot and .local names come from NetBIOS, mDNS or a search domain.
  if (isIPv4(ip) && /\.(?!local\.?$)[^.]+\.?$/.test(connectionOptions.address.host)) return pass(`${resolves}.`);
  const reason = isIPv4(ip) ? "a board's DNS lookup often cannot find such a name" : "the board needs an IPv4 address";
  const suggestion = { text: "Use the server's IPv4 address in the sketch:", code: formatIpAddressCode(ip) };
  return { ...warn(`${resolves}, but ${reason}.`, ...(isIPv4(ip) ? [suggestion] : [])), span };
}

function suggestLanAddress({ interfaces }: DoctorFacts): Suggestion {
  const addresses = interfaces.map(({ address }) => address);
  if (addresses.length === 0)
    return { text: "Join this computer to the board's network, and put its address there in the sketch." };
  const which =
    addresses.length > 1
      ? `the one of ${formatNames(addresses)} that is on the board's network`
      : "its address on the network";
  return {
    text: `If the server runs on this computer, use ${which}:`,
    code: addresses.map(formatIpAddressCode).join("\n"),
  };
}

const LISTEN_EVERYWHERE = suggestServerOption("Let the server listen on the network", "bind-address = 0.0.0.0");

export function checkNetwork(facts: DoctorFacts): CheckResult {
  const { probe, server, connectionOptions, serverState, sketchIp, interfaces } = facts;
  if (!probe) return skip("The server's address is unknown.");
  const { outcome } = probe.libraryAttempt;
  const { port } = connectionOptions.address;
  const outcomeText = describeLoginOutcome(probe.libraryAttempt, server);
  if (probe.answersOnlyOnLoopback) {
    const message = `The server on this computer answers on loopback only (127.0.0.1:${port}), not at ${server}, so no board can reach it.`;
    return fail(message, LISTEN_EVERYWHERE, suggestFirewallRule(port));
  }
  if (outcome.kind === "unreachable") {
    if (outcome.code !== "ECONNREFUSED") {
      const text =
        "Check that the server's computer is on, that it still has this address, and that you are on its network.";
      const [usual, permission] = [[{ text }, suggestFirewallRule(port)], suggestLocalNetworkPermission(facts)];
      // Without the permission, macOS immediately reports that there is no route.
      return fail(
        outcomeText,
        ...(outcome.code === "ETIMEDOUT" ? [...usual, ...permission] : [...permission, ...usual]),
      );
    }
    const text = `Start the server, and check that its port is ${port}${port === 3306 ? "" : " (the usual one is 3306)"}.`;
    if (facts.ip !== undefined && isLoopback(facts.ip)) return fail(outcomeText, { text });
    return fail(
      outcomeText,
      { text },
      suggestServerOption("If it runs already, it listens on loopback only", "bind-address = 0.0.0.0"),
    );
  }
  if (outcome.kind === "foreign") {
    const usePort = {
      text: "Use the port of MySQL's classic protocol in the connect call. It is usually:",
      code: "3306",
    };
    return { ...fail(outcomeText, usePort), span: facts.connect?.port.known ? facts.connect.port.span : undefined };
  }
  const subnet = checkSubnet(facts);
  if (subnet) return { ...subnet, span: facts.model.network.span };
  const bound = serverState?.settings.variables.bind_address?.split(",").map((address) => address.trim());
  if (
    facts.ip !== undefined &&
    isLoopback(facts.ip) &&
    bound?.every((address) => address !== "0.0.0.0" && isLoopback(address))
  ) {
    // A server that replaces the sketch's for this test need not be reachable by a board.
    const isSketchServer = !connectionOptions.replaced || interfaces.some(({ address }) => address === sketchIp);
    const message = `${server} answers, but it listens on loopback only, so a real board cannot reach it.`;
    return (isSketchServer ? fail : warn)(message, LISTEN_EVERYWHERE);
  }
  const isLocal = interfaces.some(({ address }) => address === facts.ip);
  return pass(
    `${server} answers.${isLocal ? " It is this computer, so this test does not pass through its firewall; the board will." : ""}`,
  );
}

function suggestFirewallRule(port: number): Suggestion {
  return { text: `Allow incoming TCP connections on port ${port} in the firewall of the server's computer.` };
}

function checkSubnet({
  sourceAddress,
  sketchIp,
  interfaces,
  model: { network },
}: DoctorFacts): CheckResult | undefined {
  if ((sourceAddress.kind !== "static" && sourceAddress.kind !== "given") || isLoopback(sourceAddress.address))
    return undefined;
  if (sketchIp === undefined || !isPrivate(sketchIp)) return undefined;
  const measured = interfaces.find((lan) => isInSubnet(sketchIp, lan));
  const subnet = measured ?? { address: sketchIp, netmask: network.subnetMask ?? DEFAULT_NETMASK };
  const suggestion = {
    text: "Let DHCP choose the address, by passing none to begin(). Or give the board an unused one in that subnet, such as:",
    code: formatIpAddressCode(findUnusedAddress(subnet, [sketchIp, ...interfaces.map(({ address }) => address)])),
  };
  if (sourceAddress.address === sketchIp)
    return fail(`The board and the server both have the address ${sketchIp}.`, suggestion);
  if (isInSubnet(sourceAddress.address, subnet)) return undefined;
  const message = `The board's address ${sourceAddress.address} is outside the server's subnet, ${formatSubnet(subnet)}.`;
  const isRouted = network.gateway !== undefined || interfaces.some((lan) => isInSubnet(sourceAddress.address, lan));
  return measured && !isRouted
    ? fail(message, suggestion)
    : warn(`${message} That works only if a router joins the two.`, suggestion);
}

/** Searches from the top of the subnet, which DHCP servers seldom assign. */
function findUnusedAddress(subnet: Subnet, taken: readonly string[]): string {
  let candidate = toNumber(getNetworkAddress(subnet)) + Math.max(1, (~toNumber(subnet.netmask) >>> 0) - 5);
  while (taken.includes(toDotted(candidate))) candidate--;
  return toDotted(candidate);
}
