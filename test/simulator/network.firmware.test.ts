import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { BoardThread } from "../../extension/src/simulator/board-thread";
import { findFreePort, type TestServer } from "../testbed/database-server";
import { buildFirmware, type RunOptions, runFirmware } from "../testbed/firmware";
import { startMariaDb } from "../testbed/mariadb";

// Each serial line is a command: a letter and its argument.
const CLIENT = `
#include <Ethernet.h>
#include <MySQL_Direct.h>
byte mac[] = {2, 0, 0, 0, 0, 1};
EthernetClient client;
EthernetUDP udp;
MySQL_Connection conn(&client);

void setup() { Serial.begin(115200); conn.set_log(nullptr); }

void loop() {
  if (!Serial.available()) return;
  char line[64] = {};
  Serial.readBytesUntil('\\n', line, sizeof line - 1);
  const char* text = line + 1;
  long result = 0;
  switch (line[0]) {
    case 'S': Ethernet.begin(mac, IPAddress(192, 0, 2, 7)); break;
    case 'D': Ethernet.begin(mac, 3000, 1000); Serial.println(Ethernet.localIP()); return;
    case 'c': result = client.connect(text, 3306); break;
    case 'h': result = client.connect(text, 80); break;
    case 'u': udp.begin(8888); udp.beginPacket(text, 123); udp.write('x'); udp.endPacket(); delay(50); result = udp.parsePacket(); break;
    case 'a': result = client.available(); break;
    case 'r': result = client.read(); break;
    case 'o': result = client.connected(); break;
    case 'w': delay(atol(text)); break;
    case 'p': { client.print(text); const unsigned long start = micros(); client.flush(); result = micros() - start; break; }
    case 'l': result = conn.connect(IPAddress(192, 0, 2, 1), 3306, "board", text, "garden"); break;
    case 'q': conn.query(text); while (conn.next_row()) result++; break;
    case 'x': conn.close(); break;
  }
  Serial.println(result);
  Serial.flush();
}`;

/** Types each command once the one before has printed its result. */
async function run(commands: string[], options: RunOptions & { board?: "uno" | "mega" } = {}) {
  const [first, ...rest] = commands;
  return runFirmware(await buildFirmware(CLIENT, options), {
    seconds: 120,
    ...options,
    serialInput: `${first}\n`,
    onLine(line, board) {
      const reaction = options.onLine?.(line, board);
      if (rest.length === 0) board.stop();
      else board.control({ serial: `${rest.shift()}\n` });
      return reaction;
    },
  });
}

async function listen(onSocket: (socket: Socket) => void = () => {}) {
  const sockets: Socket[] = [];
  const server = createServer((socket) => {
    sockets.push(socket.on("error", () => {}).resume());
    onSocket(socket);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return { host: "127.0.0.1", port: (server.address() as AddressInfo).port, sockets };
}

const GREETING = Buffer.from([2, 0, 0, 0, 10, 0]);
const greeter = () => listen((socket) => socket.write(GREETING));

describe("the network", () => {
  it.each(["uno", "mega"] as const)(
    "gives the %s an address, resolves a name and reaches the server",
    async (board) => {
      const aliases = [{ host: "DB.example", port: 3306 }];
      const { lines } = await run(["D", "cdb.example", "w5", "a"], { board, aliases, server: await greeter() });
      expect(lines).toEqual(["198.51.100.2", "1", "0", "6"]);
    },
  );

  it("refuses and shows every other destination, and opens no socket for it", async () => {
    const server = await greeter();
    const commands = ["S", "c192.0.2.2", "h192.0.2.1", "cother.example", "utime.example"];
    const { lines, notices } = await run(commands, { server, aliases: [{ host: "192.0.2.1", port: 3306 }] });
    expect(lines).toEqual(["0", "0", "0", "0", "0"]);
    expect(notices.map(({ message }) => /to (\S+)\. /.exec(message)?.[1])).toEqual([
      "192.0.2.2:3306",
      "192.0.2.1:80",
      "other.example:3306",
      "time.example:123",
    ]);
    expect(server.sockets).toHaveLength(0);
  });

  it("reports an unreachable server", async () => {
    const { lines, notices } = await run(["S", "c192.0.2.1"], {
      server: { host: "127.0.0.1", port: await findFreePort() },
    });
    expect(lines[1]).toBe("0");
    expect(notices[0].message).toContain("could not be reached (ECONNREFUSED)");
  });

  it("delivers what the peer sent before it closed", async () => {
    const server = await listen((socket) => socket.end("ab"));
    const { lines } = await run(["S", "c192.0.2.1", "w9", "o", "r", "r", "o"], { server });
    expect(lines.slice(3)).toEqual(["1", "97", "98", "0"]);
  });

  it("has a test library whose available() is cached, like the official one", async () => {
    const options = { server: await greeter(), link: { splitBytes: 2, splitGapMs: 100 } };
    const { lines } = await run(["S", "c192.0.2.1", "w9", "a", "w500", "a", "r", "r", "a"], options);
    expect([lines[3], lines[5], lines[8]]).toEqual(["2", "2", "4"]);
  });

  it("acknowledges at once, or late when no reply comes to carry the ACK", async () => {
    const flushMicros = async (ack: "early" | "with-reply") =>
      Number((await run(["S", "c192.0.2.1", "w9", "px"], { server: await greeter(), link: { ack } })).lines[3]);
    expect(await flushMicros("early")).toBeLessThan(200);
    expect(await flushMicros("with-reply")).toBeGreaterThan(39_000);
  });

  it("has no DHCP and no connection while the link is down", async () => {
    const server = await greeter();
    const { lines } = await run(["D", "S", "c192.0.2.1"], { server, link: { connected: false } });
    expect(lines).toEqual(["0.0.0.0", "0", "0"]);
    expect(server.sockets).toHaveLength(0);
  });

  it("times out 32 s after sending on a link that is down", async () => {
    const onLine = (line: string, board) => line === "1" && board.control({ link: { connected: false } });
    const { lines, ms } = await run(["S", "c192.0.2.1", "px", "o"], { server: await greeter(), onLine });
    expect(lines[3]).toBe("0");
    expect(Math.round(ms / 1000)).toBe(32);
  });

  it("leaves no thread and no socket behind after a Stop", async () => {
    const server = await listen();
    const { chip, firmware } = await buildFirmware(CLIENT);
    const route = { server: { host: server.host, port: server.port }, aliases: [{ port: 3306 }] };
    const ports = () => process.getActiveResourcesInfo().filter((name) => name === "MessagePort").length;
    const before = ports();
    const thread = new BoardThread(
      { program: { engine: "avr", chip, firmware }, route, controls: { serial: "S\nc192.0.2.1\n" } },
      () => {},
    );
    await expect.poll(() => server.sockets.length, { timeout: 60_000 }).toBe(1);
    expect(ports()).toBeGreaterThan(before);
    await thread.stop();
    await expect.poll(() => [server.sockets[0].destroyed, ports()], { timeout: 60_000 }).toEqual([true, before]);
  });
});

describe("with MariaDB", () => {
  let server: TestServer;

  beforeAll(async () => {
    server = await startMariaDb();
    await server.query(`CREATE DATABASE garden; USE garden; CREATE TABLE t (id SERIAL, v INT);
      CREATE PROCEDURE two() BEGIN SELECT 1; SELECT 1, 2 UNION SELECT 3, 4; END;
      CREATE USER board@'%' IDENTIFIED BY 'hunter2'; GRANT ALL ON *.* TO board@'%'`);
  });
  afterAll(() => server?.stop());

  it("shows each statement with its answer, and its writes are real", async () => {
    const queries = ["INSERT INTO t (v) VALUES (7), (8)", "SELECT * FROM t", "CALL two()", "SELECT nope"];
    const { exchanges } = await run(["S", "lhunter2", ...queries.map((sql) => `q${sql}`), "x"], { server });
    expect(exchanges).toMatchObject([
      { kind: "login", text: "board", answer: { kind: "ok" } },
      { text: queries[0], answer: { kind: "ok", affectedRows: 2, insertId: "1" } },
      { text: queries[1], answer: { kind: "rows", columns: 2, rows: 2 } },
      { text: queries[2], answer: { kind: "rows", columns: 2, rows: 2 } },
      { text: queries[3], answer: { kind: "error", errno: 1054, message: expect.stringMatching(/^Unknown column/) } },
      { kind: "command", text: "Quit" },
    ]);
    expect(await server.query("SELECT v FROM garden.t")).toEqual([{ v: 7 }, { v: 8 }]);
  });

  it("shows a refused login, and no password", async () => {
    const commands = ["S", "lwrong-secret", "lhunter2", "qCREATE USER x IDENTIFIED BY 'new-secret'"];
    const { exchanges } = await run(commands, { server });
    expect(exchanges[0].answer).toMatchObject({ kind: "error", errno: 1045 });
    expect(exchanges[2]).toMatchObject({ text: "CREATE USER x IDENTIFIED BY '***'", answer: { kind: "ok" } });
    expect(JSON.stringify(exchanges)).not.toMatch(/secret|hunter2/);
  });

  it("carries a result far larger than the shield's buffer", async () => {
    const { lines } = await run(["S", "lhunter2", "qSELECT REPEAT('x', 200) FROM seq_1_to_700"], { server });
    expect(lines[2]).toBe("700");
  });

  it("takes 1 ms for a fast response, more on a slow or splitting link, and real time for a slow query", async () => {
    const answerMs = async (sql: string, options: RunOptions) => {
      const [statement] = (await run(["S", "lhunter2", `q${sql}`], { server, ...options })).statements;
      return Number(statement.answeredMs) - statement.sentMs;
    };
    const patient = { replyTimeoutMs: 30_000 };
    expect(await answerMs("DO 1", patient)).toBeCloseTo(1);
    expect(await answerMs("DO 1", { ...patient, link: { delayMs: 400 } })).toBeCloseTo(401);
    expect(await answerMs("DO 1", { ...patient, link: { splitBytes: 4, splitGapMs: 5 } })).toBeCloseTo(11);
    expect(await answerMs("DO SLEEP(0.3)", { replyTimeoutMs: 50 })).toBeGreaterThanOrEqual(300);
  });
});
