import { isIPv4 } from "node:net";
import * as vscode from "vscode";
import { formatAddress } from "../../server/address";
import type { Suggestion } from "../../server/doctor/check";
import type { Diagnosis } from "../../server/doctor/doctor";
import type { ConnectionOptions } from "../../server/target";
import type { Login } from "../../server/wire/login";
import type { ConnectCall } from "../../sketch/model";
import { openManual } from "../manual";
import { applyEdits, type OpenSketch, revealSpan } from "../open-sketch";
import { Panel } from "../panel";
import type { Services } from "../services";
import { findMatchingCall } from "./choose-call";
import { chooseConnectionOptions, hasConfirmedServer, hasPromptedValues, promptForText } from "./connection-options";
import { type ConnectionAction, type ConnectionState, createConnectionView } from "./connection-view";
import { LatestTaskRunner } from "./latest-task-runner";
import { saveSchema } from "./save-schema";

interface ConnectionTest {
  readonly sketch: OpenSketch;
  readonly connect: ConnectCall | undefined;
  readonly connectionOptions: ConnectionOptions;
  /**
   * `admin` and `boardIp` persist while the panel tests the same sketch and server. The admin password is never stored.
   */
  admin?: Login;
  boardIp?: string;
  diagnosis?: Diagnosis;
}

/** The Test Connection command and its panel. */
export class ConnectionPanel {
  private readonly panel: Panel<ConnectionState, ConnectionAction>;
  private readonly runner = new LatestTaskRunner();
  private lastTest: ConnectionTest | undefined;

  constructor(private readonly services: Services) {
    this.panel = new Panel(services, {
      name: "connection",
      title: "Test Connection",
      onAction: (action) => this.lastTest && this.handleAction(this.lastTest, action),
      onClose: () => {
        this.runner.cancel();
        this.lastTest = undefined;
      },
    });
  }

  async runTest(sketch: OpenSketch, connect: ConnectCall | undefined, forcePrompt = false): Promise<void> {
    // Forget Saved Logins also discards the admin login.
    const lastTest = hasConfirmedServer(this.services, { sketch, connect }) ? this.lastTest : undefined;
    const connectionOptions = await chooseConnectionOptions(this.services, { sketch, connect, forcePrompt });
    const server = formatAddress(connectionOptions.address);
    const isSame =
      lastTest?.sketch.uri.fsPath === sketch.uri.fsPath && formatAddress(lastTest.connectionOptions.address) === server;
    const test: ConnectionTest = {
      sketch,
      connect,
      connectionOptions,
      ...(isSame && { admin: lastTest.admin, boardIp: lastTest.boardIp }),
    };
    this.lastTest = test;
    const { model } = sketch.analysis;
    const details = [test.boardIp && `board at ${test.boardIp}`, test.admin && `accounts read as ${test.admin.user}`];
    const state: ConnectionState = {
      subtitle: [`${connectionOptions.login.user} on ${server}`, model.library.name, ...details]
        .filter(Boolean)
        .join(" · "),
      progress: `Reaching ${server}`,
      summary: undefined,
      checks: [],
      accountSql: undefined,
      canChangeLogin: hasPromptedValues({ sketch, connect }),
    };
    await this.runner.run(
      async (signal) => {
        this.panel.trackSketch(sketch, "Test Again");
        this.panel.show(state);
        const { diagnose } = await import("../../server/doctor/doctor");
        const onProgress = (progress: string): void => this.panel.update({ ...state, progress });
        test.diagnosis = await diagnose({ ...test, model, schema: sketch.analysis.schema, signal, onProgress });
        const statuses = test.diagnosis.checks.map(({ id, status }) => `${id} ${status}`);
        this.services.log.info(`Test Connection to ${server}: ${statuses.join(", ")}`);
      },
      (cancelled) => {
        const summary = {
          status: "skip",
          text: cancelled ? "Cancelled." : "The test stopped because of an error.",
        } as const;
        this.panel.update({
          ...state,
          progress: undefined,
          ...(test.diagnosis ? createConnectionView(sketch, test.diagnosis) : { summary }),
        });
      },
    );
  }

  private async handleAction(test: ConnectionTest, action: ConnectionAction): Promise<void> {
    const check = "check" in action ? test.diagnosis?.checks.find(({ id }) => id === action.check) : undefined;
    switch (action.kind) {
      case "cancel":
        return this.runner.cancel();
      case "copy":
        return vscode.env.clipboard.writeText(action.text);
      case "help":
        return openManual(this.services, "troubleshooting.md");
      case "save-schema":
        return this.saveSchema(test);
      case "reveal":
        return check?.span && revealSpan(test.sketch, check.span);
      case "remedy":
        return this.applySuggestion(test, check?.suggestions[action.index]);
      case "admin-login":
      case "board-address":
        return this.applySuggestion(test, { action: action.kind });
      case "again":
      case "change-login":
        return this.repeatTest(test, action.kind === "change-login");
    }
  }

  private async applySuggestion(
    test: ConnectionTest,
    { action, edits }: Pick<Suggestion, "action" | "edits"> = {},
  ): Promise<void> {
    const { sketch, connectionOptions, diagnosis } = test;
    const server = formatAddress(connectionOptions.address);
    if (edits) {
      await applyEdits(sketch, edits);
    } else if (action === "install-connector") {
      await vscode.commands.executeCommand("arduinoMysql.installConnector", sketch.uri);
    } else if (action === "trust-key" && diagnosis?.serverKey) {
      await connectionOptions.keys.set(server, diagnosis.serverKey);
    } else if (action === "admin-login") {
      const prompt = "It is used only to read accounts and grants, and is forgotten when the panel closes.";
      const user = await promptForText({ title: `Admin user on ${server}`, prompt, value: test.admin?.user ?? "root" });
      test.admin = {
        user,
        password: await promptForText({ title: `Password of ${user} on ${server}`, prompt, password: true }),
      };
    } else if (action === "board-address") {
      test.boardIp = await promptForBoardAddress(test.boardIp);
    }
    await this.repeatTest(test, false);
  }

  /** Uses the sketch's own login, since the admin login was given only to read accounts. */
  private async saveSchema({ sketch, connect }: ConnectionTest): Promise<void> {
    const connectionOptions = await chooseConnectionOptions(this.services, { sketch, connect });
    await saveSchema(this.services, await this.services.sketches.require(sketch.uri), connect, connectionOptions);
  }

  private async repeatTest({ sketch, connect }: ConnectionTest, forcePrompt: boolean): Promise<void> {
    const currentSketch = await this.services.sketches.require(sketch.uri);
    const getConnects = ({ analysis }: OpenSketch): readonly ConnectCall[] => analysis.model.connects;
    await this.runTest(
      currentSketch,
      (connect && findMatchingCall(sketch, currentSketch, getConnects, connect)) ?? getConnects(currentSketch)[0],
      forcePrompt,
    );
  }
}

async function promptForBoardAddress(previousAddress: string | undefined): Promise<string | undefined> {
  const typed = await promptForText({
    title: "The board's IP address",
    prompt:
      "Serial.println(Ethernet.localIP()) or WiFi.localIP() shows it. Leave it empty to use the address in the sketch.",
    value: previousAddress,
    validateInput: (text) =>
      text.trim() === "" || isIPv4(text.trim()) ? undefined : "Enter an IPv4 address, such as 192.168.1.177.",
  });
  return typed.trim() || undefined;
}
