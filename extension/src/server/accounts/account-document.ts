// The text of Generate Least-Privilege Account.

import type { Analysis } from "../../analysis/analysis";
import { PLACEHOLDER_HOST } from "../../generate/sketch-options";
import { DEFAULT_NETMASK, isInSubnet, isLoopback } from "../ipv4";
import type { LanInterface } from "../network";
import { getKnownValue } from "../target";
import { type BoardSourceAddress, describeBoardAt, formatAccountHost, inferSourceAddress } from "./board-address";
import { matchesHost } from "./hosts";
import { chooseBoardUser, collectSketchStatements, formatAccountScript } from "./least-privilege";

/** `testedHost` is the address at which this computer connects to the server, if known. */
export function formatAccountDocument(
  { model, schema }: Analysis,
  testedHost: string | undefined,
  interfaces: readonly LanInterface[],
): string {
  const [connect] = model.connects;
  const sketchUser = getKnownValue(connect?.user);
  const user = chooseBoardUser(sketchUser);
  const serverIp = getKnownValue(connect?.host);
  const placeholderSubnet = { address: PLACEHOLDER_HOST, netmask: DEFAULT_NETMASK };
  // Only a static address outside the placeholder's subnet then says where the board really is.
  const isPlaceholder =
    serverIp === PLACEHOLDER_HOST && isInSubnet(model.network.address ?? serverIp, placeholderSubnet);
  const boardLocation: BoardSourceAddress = isPlaceholder
    ? { kind: "unknown" }
    : inferSourceAddress({ network: model.network, serverIp, interfaces });
  const boardHost = formatAccountHost(boardLocation);
  const clientHosts = findClientAddresses(testedHost, interfaces).filter(
    (address) => !matchesHost(boardHost, address, { flavor: "mariadb", resolvesNames: false }),
  );
  const comments = [
    `The smallest account for ${describeBoardAt(boardLocation)}. Run this on the server as an administrator.`,
    ...(user === sketchUser ? [] : [`Then change the sketch's user to ${user}.`]),
    ...(isPlaceholder
      ? [`It may log in from any address, because the sketch's server is still the placeholder ${PLACEHOLDER_HOST}.`]
      : []),
    ...(clientHosts.length > 0 ? [`The account at ${clientHosts.join(", ")} lets this computer test the sketch.`] : []),
  ];
  const script = formatAccountScript(user, [boardHost, ...clientHosts], collectSketchStatements(model.queries), {
    storedFunctions: schema.functions,
  });
  return [...comments.map((comment) => `-- ${comment}`), script, ""].join("\n");
}

/** The addresses at which `serverHost` may see this computer. */
function findClientAddresses(serverHost: string | undefined, interfaces: readonly LanInterface[]): string[] {
  if (serverHost !== undefined && isLoopback(serverHost)) return [serverHost === "::1" ? "::1" : "127.0.0.1"];
  const sharedInterfaces = interfaces.filter((lan) => serverHost !== undefined && isInSubnet(serverHost, lan));
  return (sharedInterfaces.length > 0 ? sharedInterfaces : interfaces.slice(0, 1)).map(({ address }) => address);
}
