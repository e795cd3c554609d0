import { formatClockTime } from "../base/format";
import { maskOutput, NO_SECRETS, type Secrets } from "../sql/mask";
import { describeRequest, describeResponse } from "./diagnostics/wording";
import type { BoardEvent, Notice, ProtocolExchange } from "./types";

/** The complete log of a run. With `print` it is printed line by line; otherwise it is kept in `contents`. */
export class Transcript {
  private serial = "";
  private readonly exchanges = new Map<number, ProtocolExchange>();
  private readonly notices: Notice[] = [];

  constructor(
    private readonly print?: (line: string) => void,
    private readonly secrets: Secrets = NO_SECRETS,
  ) {}

  get contents(): { serial: string; exchanges: ProtocolExchange[]; notices: Notice[] } {
    return {
      serial: maskOutput(this.serial, this.secrets),
      exchanges: [...this.exchanges.values()],
      notices: this.notices,
    };
  }

  add(event: BoardEvent): void {
    if (event.type === "serial") {
      this.serial += event.text;
      if (event.text.endsWith("\n")) this.finish();
    } else if (event.type === "exchange") {
      const { exchange } = event;
      if (!this.print) this.exchanges.set(exchange.id, exchange);
      else if (exchange.answer)
        this.printTimestamped(exchange.sentMs, `${describeRequest(exchange)} -> ${describeResponse(exchange)}`);
    } else if (event.type === "notice") {
      if (this.print) this.printTimestamped(event.notice.ms, event.notice.message);
      else this.notices.push(event.notice);
    }
  }

  /** Prints the incomplete serial line, if there is one. */
  finish(): void {
    if (!this.print || this.serial === "") return;
    this.print(replaceControlCharacters(maskOutput(this.serial.replace(/\r?\n$/, ""), this.secrets)));
    this.serial = "";
  }

  private printTimestamped(ms: number, text: string): void {
    this.print?.(`[${formatClockTime(ms)}] ${replaceControlCharacters(text.replace(/\r?\n/g, " "))}`);
  }
}

/** Prevents text from the board or the server from sending escape sequences to the terminal. */
function replaceControlCharacters(text: string): string {
  return text.replace(/[^\P{Cc}\t]/gu, "\ufffd");
}
