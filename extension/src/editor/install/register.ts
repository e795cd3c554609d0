import { registerCommand, type Services } from "../services";
import { installConnector } from "./install-connector";

export function registerInstall(services: Services): void {
  registerCommand(services, "installConnector", (uri?: unknown) => installConnector(services, uri));
}
