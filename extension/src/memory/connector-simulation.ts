import type { Query, SketchModel } from "../sketch/model";
import type { Span } from "../sketch/source";
import {
  CONNECTOR_COSTS,
  type ConnectorCosts,
  type ConnectorPhase,
  GREETING,
  QUEUE_STACK,
  RSA_LOGIN_STACK,
  STORED_KEY_LOGIN_STACK,
} from "../targets/connector-costs";
import type { ProgramPoint } from "./budget";
import type { Peak, PeakMemoryTracker } from "./peak-memory-tracker";
import {
  computeColumnPacketBytes,
  computeResultTableBytes,
  computeRowPacketBytes,
  listColumnBlockSizes,
  listValueCopySizes,
  PACKET_HEADER_BYTES,
  type ResultColumn,
} from "./row-cost";
import type { Step } from "./steps";

/** A query with the lengths that one simulation uses for it. */
export interface SizedQuery {
  readonly query: Query;
  readonly sqlBytes: number;
  readonly columns: readonly ResultColumn[];
}

const OK_PACKET_BYTES = 11;
/** The packet header and the command byte. */
export const SEND_EXTRA_BYTES = PACKET_HEADER_BYTES + 1;
const PACKET = {};

/** Simulates the allocations of a MySQL library. At most one result is open at a time. */
export class ConnectorSimulation {
  /** The peak of heap plus stack during each query. */
  readonly peaks = new Map<Query, number>();
  /** The highest peak of any login, assuming that each uses RSA. */
  rsaPeak: Peak | undefined;
  private readonly costs: ConnectorCosts;
  private current: SizedQuery | undefined;
  private readonly columnKeys: object[] = [];
  private readonly rowKeys: object[] = [];
  private valuesRead = 0;
  private programPoint: ProgramPoint = { description: "" };

  constructor(
    private readonly model: SketchModel,
    private readonly tracker: PeakMemoryTracker,
    private readonly scaleStack: (bytes: number) => number,
  ) {
    this.costs = CONNECTOR_COSTS[model.library.id];
  }

  /** `callerStackBytes` is the stack of the library calls that lead to the login. */
  login(span: Span | undefined, callerStackBytes = 0): void {
    const { tracker, costs } = this;
    this.programPoint = { description: "logs in", span };
    const { index, board } = this.model;
    const hasKey = index.getCalls("set_server_key").length > 0 && index.getCalls("pin_server_key").length === 0;
    const rsaStack = (hasKey ? STORED_KEY_LOGIN_STACK : RSA_LOGIN_STACK)[board.pointerBytes] + callerStackBytes;
    const withRsa = tracker.computePeak(rsaStack, { description: "logs in to MySQL 8 or later with RSA", span });
    if (!this.rsaPeak || withRsa.heap + withRsa.stack > this.rsaPeak.heap + this.rsaPeak.stack) this.rsaPeak = withRsa;
    const loginKeys: object[] = [];
    if (costs.packets) {
      this.receivePacket(GREETING.packetBytes, "Server's greeting");
      this.allocate(loginKeys, GREETING.versionBytes, "Server's version");
      if (costs.packets.neverShrink) this.allocate(loginKeys, costs.packets.loginBytes, "Login");
      else this.allocatePacket(costs.packets.loginBytes, "Login packet");
    }
    this.recordStack("login", callerStackBytes);
    this.receivePacket(OK_PACKET_BYTES, "Reply packet");
    this.releaseAll(loginKeys);
  }

  drainQueue(span: Span | undefined): void {
    this.login(span, QUEUE_STACK.login);
    this.programPoint = { description: "sends the queue", span };
    this.recordStack("stream", QUEUE_STACK.send);
  }

  send(sized: SizedQuery): void {
    this.current = sized;
    this.trackQueryPeak("sends a query", () => {
      this.allocatePacket(sized.sqlBytes + SEND_EXTRA_BYTES, "Copy of the query");
      this.recordStack(sized.query.send.isStreamed ? "stream" : "send");
      this.receivePacket(OK_PACKET_BYTES, "Reply packet");
    });
  }

  /** Reads the next value. A target String grows to hold all of it. */
  readValue(into: Extract<Step, { kind: "value" }>["into"]): void {
    const column = this.current?.columns[this.valuesRead++];
    if (!into || !column) return;
    this.trackQueryPeak("reads a row", () => {
      this.tracker.hold(into.key, column.valueBytes + 1, into.allocationInfo, this.programPoint);
      this.recordStack("stream");
    });
  }

  streamRow(): void {
    this.valuesRead = 0;
    this.trackQueryPeak("reads a row", () => this.recordStack("stream"));
  }

  readColumns(): void {
    const { library, board } = this.model;
    this.freeResult();
    this.trackQueryPeak("reads a result's columns", ({ columns }) => {
      if (!this.costs.packets) this.allocate(this.columnKeys, computeResultTableBytes(library, board), "Column names");
      columns.forEach((column, columnIndex) => {
        const [struct = 0, ...names] = listColumnBlockSizes(library, board, column, columns[columnIndex - 1]);
        this.allocate(this.columnKeys, struct, "Column names");
        this.receivePacket(computeColumnPacketBytes(column), "Reply packet");
        for (const size of names) this.allocate(this.columnKeys, size, "Column names");
      });
      this.recordStack("columns");
    });
  }

  readRow(): void {
    const { library } = this.model;
    this.freeRow();
    this.trackQueryPeak("reads a row", ({ columns }) => {
      const packetBytes = computeRowPacketBytes(library, columns);
      if (this.costs.packets) this.receivePacket(packetBytes, "Row's packet");
      else this.allocate(this.rowKeys, packetBytes, "Row");
      this.recordStack("row");
      for (const size of listValueCopySizes(library, columns)) this.allocate(this.rowKeys, size, "Row");
      this.recordStack("row");
    });
  }

  /** The bundled library prints while it reads, so it buffers no row. */
  showResults(): void {
    if (!this.costs.packets) {
      this.streamRow();
      return;
    }
    this.readColumns();
    this.readRow();
    this.freeResult();
  }

  freeRow(): void {
    if (this.rowKeys.length === 0) return;
    this.releaseAll(this.rowKeys);
    this.receivePacket(OK_PACKET_BYTES, "Reply packet");
  }

  freeResult(): void {
    this.freeRow();
    this.releaseAll(this.columnKeys);
  }

  private trackQueryPeak(description: string, work: (sized: SizedQuery) => void): void {
    const { tracker, current, peaks } = this;
    if (!current) return;
    const previousPeak = tracker.recentPeak;
    tracker.recentPeak = 0;
    this.programPoint = { description, span: current.query.span };
    work(current);
    peaks.set(current.query, Math.max(peaks.get(current.query) ?? 0, tracker.recentPeak));
    tracker.recentPeak = Math.max(tracker.recentPeak, previousPeak);
  }

  private recordStack(phase: ConnectorPhase, callerStackBytes = 0): void {
    this.tracker.recordStack(this.scaleStack(this.costs.stack[phase] + callerStackBytes), this.programPoint);
  }

  /** The library reads a packet in two steps: the header, then the payload. */
  private receivePacket(bytes: number, label: string): void {
    this.allocatePacket(PACKET_HEADER_BYTES, label);
    if (this.costs.packets) this.hold(PACKET, bytes, label);
  }

  private allocatePacket(bytes: number, label: string): void {
    const { packets } = this.costs;
    if (!packets) return;
    if (!packets.neverShrink) this.tracker.release(PACKET);
    this.hold(PACKET, bytes, label);
  }

  private allocate(keys: object[], bytes: number, label: string): void {
    const key = {};
    keys.push(key);
    this.hold(key, bytes, label);
  }

  private hold(key: object, bytes: number, label: string): void {
    this.tracker.hold(key, bytes, { label, span: this.programPoint.span, byConnector: true }, this.programPoint);
  }

  private releaseAll(keys: object[]): void {
    for (const key of keys.splice(0)) this.tracker.release(key);
  }
}
