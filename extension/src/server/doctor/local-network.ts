import { isInSubnet } from "../ipv4";
import type { Suggestion } from "./check";
import type { DoctorFacts } from "./facts";

const ALLOW_LOCAL_NETWORK: Suggestion = {
  text: "From macOS 15 on, an app needs the Local Network permission to reach other devices; the board does not. Open System Settings > Privacy & Security > Local Network, switch on the editor or terminal app that runs this test, and test again. Apple's own Terminal needs no permission.",
};

/** macOS restricts `.local` names and addresses on the local link (Apple's technote TN3179). */
export function suggestLocalNetworkPermission({ connectionOptions, ip, interfaces }: DoctorFacts): Suggestion[] {
  const isGuarded =
    ip === undefined
      ? /\.local\.?$/i.test(connectionOptions.address.host)
      : (ip.startsWith("169.254.") || interfaces.some((lan) => isInSubnet(ip, lan))) &&
        !interfaces.some(({ address }) => address === ip);
  return connectionOptions.network.platform === "darwin" && isGuarded ? [ALLOW_LOCAL_NETWORK] : [];
}
