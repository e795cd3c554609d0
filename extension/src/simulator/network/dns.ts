export const DNS_PORT = 53;

const HEADER_BYTES = 12;
const RESPONSE_WITH_RECURSION = 0x8180;
/** The question's name, type A, class IN, 60 s to live, and 4 bytes of address. */
const RECORD_START = [0xc0, HEADER_BYTES, 0, 1, 0, 1, 0, 0, 0, 60, 0, 4];
const MAX_NAMES = 254;

/** Answers DNS queries (RFC 1035) with generated addresses, so that no real lookup is ever made. */
export class DnsServer {
  private readonly names: string[] = [];

  answer(question: Buffer): Buffer | undefined {
    const labels: string[] = [];
    let at = HEADER_BYTES;
    for (let length = question[at]; length; length = question[at]) {
      labels.push(question.toString("latin1", at + 1, at + 1 + length));
      at += 1 + length;
    }
    const end = at + 5;
    const name = labels.join(".").toLowerCase();
    if (end > question.length || labels.length === 0) return undefined;
    const address = this.assignAddress(name);
    if (!address) return undefined;
    const answer = Buffer.concat([question.subarray(0, end), Buffer.from([...RECORD_START, ...address])]);
    answer.writeUInt16BE(RESPONSE_WITH_RECURSION, 2);
    answer.set([0, 1, 0, 1, 0, 0, 0, 0], 4);
    return answer;
  }

  assignAddress(name: string): number[] | undefined {
    if (!this.names.includes(name) && this.names.length < MAX_NAMES) this.names.push(name);
    return this.names.includes(name) ? toAddress(this.names.indexOf(name)) : undefined;
  }

  /** The name that `address` was assigned to. */
  findName(address: string): string | undefined {
    return this.names.find((_, index) => toAddress(index).join(".") === address);
  }
}

/** An address in 203.0.113.0/24, which is reserved for documentation. */
function toAddress(index: number): number[] {
  return [203, 0, 113, index + 1];
}
