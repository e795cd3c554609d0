import { DebugInfo } from "../debug-info";
import { captureStackTrace } from "./exceptions";

const DELAY_FUNCTION = /^(delay|vTaskDelay|vTaskDelayUntil|esp_light_sleep_start)\(/;
const MAX_CACHE_ENTRIES = 100_000;

/** Distinguishes a delay() that the sketch calls from one that a library calls while it waits. */
export class DelayCallers {
  private debugInfo: DebugInfo | undefined;
  private readonly cache = new Map<number, boolean>();

  constructor(private readonly module: Uint8Array) {}

  /** Call it during the wait. A stack trace is slow, so `stackPointer` and `micros` identify the call site. */
  isSketchDelay(stackPointer: number, micros: number): boolean {
    const key = micros * 2 ** 24 + stackPointer;
    const result = this.cache.get(key) ?? this.inspectStack();
    if (this.cache.size >= MAX_CACHE_ENTRIES) this.cache.clear();
    this.cache.set(key, result);
    return result;
  }

  private inspectStack(): boolean {
    this.debugInfo ??= new DebugInfo(this.module);
    const { debugInfo } = this;
    const { addresses } = captureStackTrace();
    const callerIndex = addresses.findIndex((address) => !DELAY_FUNCTION.test(debugInfo.findFunctionAt(address) ?? ""));
    return callerIndex > 0 && !!debugInfo.findLocation(addresses[callerIndex] ?? 0)?.path.startsWith("/sketch/");
  }
}
