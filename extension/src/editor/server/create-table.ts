import { resolve } from "node:path";
import * as vscode from "vscode";
import { formatList } from "../../base/format";
import { InputError } from "../../base/input-error";
import { PLACEHOLDER_HOST } from "../../generate/sketch-options";
import { SCHEMA_FILE } from "../../generate/support-files";
import { isSavedSchema } from "../../project/saved-schema";
import { MAX_SCHEMA_BYTES, readTextFile } from "../../project/text-file";
import { DEFAULT_PORT, formatAddress, parseServer, type ServerAddress } from "../../server/address";
import { systemNetwork } from "../../server/network";
import type { VerifiedLogin } from "../../server/session";
import { planSetup } from "../../server/setup/plan";
import { SetupProgress } from "../../server/setup/progress";
import { describeStoppedRun, formatSetupScript, listStepSummaries } from "../../server/setup/report";
import type { SetupStep } from "../../server/setup/step";
import { requireServer, resolveTarget } from "../../server/target";
import { getSecrets } from "../../sketch/secrets";
import type { SourceFile } from "../../sketch/source";
import { CLIENT_HINT, formatClientCommand } from "../../sql/client-command";
import { isMigration, selectWithMigrations } from "../../sql/schema/file-order";
import { getValidationMessage, pickChoiceIfSeveral } from "../generate/prompts";
import type { OpenSketch } from "../open-sketch";
import { getColumnBesideCode } from "../panel";
import { withCancellableProgress } from "../progress";
import { escapeNotification, type Services } from "../services";
import { requireTrust } from "../trust";
import { confirmServer, promptForText } from "./connection-options";
import type { AdminLogin } from "./finish-setup";
import { ServerStore } from "./server-store";

const TITLE = "Create the Table and Account";
const PREVIEW_URI = vscode.Uri.from({ scheme: "arduino-mysql-setup", path: `/${TITLE}.sql` });
const MAX_LISTED_STEPS = 8;
const ACCOUNT_HINT = `Then create the account: the end of a generated ${SCHEMA_FILE} says how. For another sketch, use Generate Least-Privilege Account.`;
const BUTTON_COMMANDS: Readonly<Record<string, string>> = {
  "Test Connection": "testConnection",
  "Run Again": "createTable",
};

/** The Create the Table and Account command. The administrator's password is used once and never stored. */
export class TableCreator {
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  /** Keyed by server address and sketch URI. */
  private readonly progressBySetup = new Map<string, SetupProgress>();
  private text = "";

  constructor(private readonly services: Services) {
    services.context.subscriptions.push(
      this.changed,
      vscode.workspace.registerTextDocumentContentProvider(PREVIEW_URI.scheme, {
        onDidChange: this.changed.event,
        provideTextDocumentContent: () => this.text,
      }),
    );
  }

  async create(sketch: OpenSketch): Promise<void> {
    requireTrust("Connecting to a server");
    const files = await chooseScripts(sketch);
    const paths = files.map(({ path }) => path);
    const steps = planSetup(
      files.map(({ text }) => text),
      sketch.analysis,
    );
    const secrets = getSecrets(sketch.analysis);
    const origin = `-- From ${paths.join(", ")}`;
    await this.showPreview(
      `${origin}. Nothing has been run yet. Passwords are not shown.\n\n${formatSetupScript(steps, secrets)}`,
    );

    const address = await promptForAddress(sketch);
    const server = formatAddress(address);
    const admin = await this.logIn(address, paths);
    const progressKey = `${server} ${sketch.uri}`;
    const progress = this.progressBySetup.get(progressKey) ?? new SetupProgress();
    this.progressBySetup.set(progressKey, progress);
    const question = `Run this on ${server} as ${admin.connectionOptions.login.user}?`;
    const detail = formatConfirmation(sketch, steps, progress, admin.verifiedLogin);
    if (!(await vscode.window.showWarningMessage(question, { modal: true, detail }, "Create"))) return;

    const { runSetup } = await import("../../server/setup/run");
    const results = await withCancellableProgress(TITLE, (signal) =>
      runSetup(admin.verifiedLogin, steps, progress, signal),
    );
    await this.showPreview(`${origin}, run on ${server}.\n\n${formatSetupScript(steps, secrets, results)}`);
    const { finishSetup } = await import("./finish-setup");
    const { status, message } =
      describeStoppedRun(steps, results, secrets) ?? (await finishSetup(this.services, sketch, admin, steps, results));
    this.services.log.info(`${TITLE} on ${server}: ${status}`);
    const { showInformationMessage, showWarningMessage, showErrorMessage } = vscode.window;
    const showMessage =
      status === "ready" ? showInformationMessage : status === "warning" ? showWarningMessage : showErrorMessage;
    const buttons = [
      ...(status === "stopped" ? [] : ["Test Connection"]),
      ...(status === "ready" ? [] : ["Run Again"]),
    ];
    void showMessage(escapeNotification(message), ...buttons).then(
      (button) => button && vscode.commands.executeCommand(`arduinoMysql.${BUTTON_COMMANDS[button]}`, sketch.uri),
    );
  }

  private async showPreview(text: string): Promise<void> {
    this.text = text;
    this.changed.fire(PREVIEW_URI);
    await vscode.window.showTextDocument(PREVIEW_URI, { viewColumn: getColumnBesideCode(), preserveFocus: true });
  }

  private async logIn(address: ServerAddress, paths: readonly string[]): Promise<AdminLogin> {
    const store = new ServerStore(this.services.context);
    await confirmServer(store, address);
    const server = formatAddress(address);
    const { LoginError, verifyServerLogin } = await import("../../server/verify-login");
    for (let user = "root"; ; ) {
      const prompt = "A user who may create databases and accounts. The login is used once and not kept.";
      user = (await promptForText({ title: `Administrator on ${server}`, prompt, value: user })).trim();
      const password = await promptForText({ title: `Password of ${user} on ${server}`, prompt, password: true });
      const connectionOptions = {
        address,
        replaced: true,
        login: { user, password },
        network: systemNetwork,
        keys: store.keys,
      };
      try {
        return {
          connectionOptions,
          verifiedLogin: await withCancellableProgress("Logging in", (signal) =>
            verifyServerLogin(connectionOptions, signal),
          ),
        };
      } catch (error) {
        if (!(error instanceof LoginError)) throw error;
        const commands = paths.filter((path) => path.endsWith(".sql")).map(formatClientCommand);
        const terminalHint =
          commands.length > 0
            ? `\n\nOr run this there, in a terminal in the sketch's folder:\n${commands.join("\n")}\n${CLIENT_HINT}\n\n${ACCOUNT_HINT}`
            : "";
        const detail =
          error.errno === undefined
            ? "Check the address, and that the server is running."
            : `Check the password. An administrator may often log in only on the server's own computer, at localhost, and on Linux and with Homebrew only from a terminal.${terminalHint}`;
        const shouldRetry = await vscode.window.showErrorMessage(error.reason, { modal: true, detail }, "Try Again");
        if (!shouldRetry) throw new vscode.CancellationError();
      }
    }
  }
}

function formatConfirmation(
  { analysis }: OpenSketch,
  steps: readonly SetupStep[],
  progress: SetupProgress,
  { greeting }: VerifiedLogin,
): string {
  const summaries = listStepSummaries(steps);
  const more = summaries.length > MAX_LISTED_STEPS ? [`and ${summaries.length - MAX_LISTED_STEPS} more`] : [];
  const resumed = listStepSummaries(progress.findPendingSteps(steps));
  const mayNeedKey = greeting.flavor === "mysql" && analysis.model.library.id === "bundled";
  return [
    [...summaries.slice(0, MAX_LISTED_STEPS), ...more].map((line) => `• ${line}`).join("\n"),
    ...(resumed.length > 0 ? [`It also completes these steps of the interrupted run: ${formatList(resumed)}.`] : []),
    `${resumed.length > 0 ? "Other" : "Existing"} tables are left as they are, and so are passwords.`,
    ...(mayNeedKey ? ["If the sketch needs the server's public key to log in, the key is added to setup()."] : []),
  ].join("\n\n");
}

/** Returns one schema file and its migrations, in load order. Prompts if there are several schemas. */
async function chooseScripts({ project, input, analysis }: OpenSketch): Promise<SourceFile[]> {
  // A saved schema describes objects that already exist, and its procedures have no bodies.
  const files = (input.schemaFiles ?? []).filter((file) => !isSavedSchema(file));
  const schemas = files.filter((file) => /\bCREATE\b/i.test(file.text) && !isMigration(file, files));
  if (schemas.length === 0) {
    const text = analysis.model.commentedSql.join(";\n");
    if (text !== "") return [{ path: "the sketch's comments", text }];
    throw new InputError(
      `This sketch has no CREATE TABLE to run. Put one in a file ${SCHEMA_FILE} beside it, or let New Sketch write both.`,
    );
  }
  const chosen = await pickChoiceIfSeveral(
    TITLE,
    "Which file?",
    schemas.map((value) => ({ label: value.path, value })),
  );
  return Promise.all(
    selectWithMigrations(files, chosen).map(async ({ path, text, isAbridged }) => ({
      path,
      text: isAbridged ? (await readTextFile(resolve(project.directory, path), MAX_SCHEMA_BYTES)).text : text,
    })),
  );
}

async function promptForAddress({ settings, analysis }: OpenSketch): Promise<ServerAddress> {
  const { server } = resolveTarget(analysis.model.connects[0], { server: settings.server });
  if (server?.replaced) return server.address;
  const { host = PLACEHOLDER_HOST, port = DEFAULT_PORT } = server?.address ?? {};
  // A new server accepts its administrator only from localhost, not through this computer's network address.
  const isLocalHost = host === PLACEHOLDER_HOST || systemNetwork.interfaces().some(({ address }) => address === host);
  const typed = await promptForText({
    title: TITLE,
    prompt: "The server's address, as this computer reaches it",
    value: formatAddress({ host: isLocalHost ? "localhost" : host, port }),
    validateInput: (text) => getValidationMessage(parseServer(text)),
  });
  return requireServer(typed);
}
