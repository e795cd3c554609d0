// The virtual network's DHCP server (RFC 2131). Its addresses are from a range that is reserved for documentation.

export const DHCP_PORT = 67;
export const ROUTER_ADDRESS = "198.51.100.1";
export const BOARD_ADDRESS = "198.51.100.2";

const ROUTER = ROUTER_ADDRESS.split(".").map(Number);
const LEASED_ADDRESS = BOARD_ADDRESS.split(".").map(Number);
const LEASE_SECONDS = [0x00, 0x01, 0x51, 0x80];
const [BOOT_REPLY, YOUR_ADDRESS, SERVER_ADDRESS, OPTIONS] = [2, 16, 20, 240];
const Option = { pad: 0, subnetMask: 1, router: 3, dns: 6, leaseTime: 51, type: 53, server: 54, end: 255 } as const;
const Message = { discover: 1, offer: 2, request: 3, ack: 5 } as const;

export function createDhcpReply(request: Buffer): Buffer | undefined {
  const type = readMessageType(request);
  if (type !== Message.discover && type !== Message.request) return undefined;
  const header = Buffer.from(request.subarray(0, OPTIONS));
  header[0] = BOOT_REPLY;
  header.set(LEASED_ADDRESS, YOUR_ADDRESS);
  header.set(ROUTER, SERVER_ADDRESS);
  const option = (code: number, value: readonly number[]): number[] => [code, value.length, ...value];
  const options = [
    ...option(Option.type, [type === Message.discover ? Message.offer : Message.ack]),
    ...option(Option.server, ROUTER),
    ...option(Option.leaseTime, LEASE_SECONDS),
    ...option(Option.subnetMask, [255, 255, 255, 0]),
    ...option(Option.router, ROUTER),
    ...option(Option.dns, ROUTER),
    Option.end,
  ];
  return Buffer.concat([header, Buffer.from(options)]);
}

function readMessageType(request: Buffer): number | undefined {
  for (let at = OPTIONS; at < request.length && request[at] !== Option.end; ) {
    if (request[at] === Option.type) return request[at + 2];
    at += request[at] === Option.pad ? 1 : 2 + (request[at + 1] ?? 0);
  }
  return undefined;
}
