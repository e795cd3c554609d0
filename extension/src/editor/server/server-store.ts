import type * as vscode from "vscode";
import type { KeyStore } from "../../server/target";

const CONFIRMED_SERVERS_KEY = "confirmedServers.v1";
const SERVER_KEYS_KEY = "serverKeys.v1";
const ANSWERS_KEY = "serverAnswers.v1";
const PASSWORDS_KEY = "passwords.v1";

/** Stores confirmed servers, their keys and the user's answers, by `formatAddress`. Passwords are in SecretStorage. */
export class ServerStore {
  constructor(private readonly context: vscode.ExtensionContext) {}

  readonly keys: KeyStore = {
    get: async (server: string): Promise<string | undefined> => this.getEntry(SERVER_KEYS_KEY, server),
    set: (server: string, fingerprint: string): Promise<void> => this.setEntry(SERVER_KEYS_KEY, server, fingerprint),
  };

  isConfirmed(server: string): boolean {
    return this.getEntry(CONFIRMED_SERVERS_KEY, server) === true;
  }

  confirm(server: string): Promise<void> {
    return this.setEntry(CONFIRMED_SERVERS_KEY, server, true);
  }

  /** Returns the stored answer to a prompt, other than a password. */
  getAnswer(answerKey: string): string | undefined {
    return this.getEntry(ANSWERS_KEY, answerKey);
  }

  setAnswer(answerKey: string, answer: string): Promise<void> {
    return this.setEntry(ANSWERS_KEY, answerKey, answer);
  }

  async getPassword(server: string, user: string): Promise<string | undefined> {
    return (await this.readPasswords())[`${user}@${server}`];
  }

  async setPassword(server: string, user: string, password: string): Promise<void> {
    const passwords = { ...(await this.readPasswords()), [`${user}@${server}`]: password };
    await this.context.secrets.store(PASSWORDS_KEY, JSON.stringify(passwords));
  }

  async forgetAll(): Promise<void> {
    await this.context.secrets.delete(PASSWORDS_KEY);
    for (const key of [CONFIRMED_SERVERS_KEY, SERVER_KEYS_KEY, ANSWERS_KEY])
      await this.context.globalState.update(key, undefined);
  }

  /** All passwords are in one secret, because SecretStorage cannot list its keys. */
  private async readPasswords(): Promise<Record<string, string>> {
    return JSON.parse((await this.context.secrets.get(PASSWORDS_KEY)) ?? "{}");
  }

  private getEntry<T>(key: string, name: string): T | undefined {
    return this.context.globalState.get<Record<string, T>>(key)?.[name];
  }

  private async setEntry(key: string, name: string, value: unknown): Promise<void> {
    const { globalState } = this.context;
    await globalState.update(key, { ...globalState.get<object>(key), [name]: value });
  }
}
