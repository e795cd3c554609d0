const MAX_BYTES = 4 * 1024 * 1024;
const MAX_ENTRIES = 10_000;

/** EEPROM, Preferences and files. They survive a restart, are kept only in memory, and are discarded after the run. */
export class Storage {
  private readonly entries = new Map<string, Buffer>();
  private bytes = 0;

  load(key: string): Buffer | undefined {
    return this.entries.get(key);
  }

  /** Returns false when it is full. */
  store(key: string, offset: number, bytes: Buffer): boolean {
    const old = this.entries.get(key) ?? Buffer.alloc(0);
    const growth = Math.max(0, offset + bytes.length - old.length);
    if (this.bytes + growth > MAX_BYTES || (!this.entries.has(key) && this.entries.size >= MAX_ENTRIES)) return false;
    const entry = growth > 0 ? Buffer.concat([old, Buffer.alloc(growth, 0xff)]) : old;
    entry.set(bytes, offset);
    this.entries.set(key, entry);
    this.bytes += growth;
    return true;
  }

  erase(key: string, isPrefix: boolean): void {
    for (const [each, entry] of this.entries) {
      if (isPrefix ? !each.startsWith(key) : each !== key) continue;
      this.entries.delete(each);
      this.bytes -= entry.length;
    }
  }
}
