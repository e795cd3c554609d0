import type { SetupStep } from "./step";

/** What the runs of one setup have created until one finishes, so that the next run can complete those objects. */
export class SetupProgress {
  /** For each created table or account, how often each statement has been executed on it. */
  private readonly executionCounts = new Map<string, Map<string, number>>();

  isCreated(object: string): boolean {
    return this.executionCounts.has(object);
  }

  recordStep({ sql, createdObject, modifiedObjects = [] }: SetupStep): void {
    if (createdObject !== undefined) this.executionCounts.set(createdObject, new Map());
    for (const object of modifiedObjects) {
      const counts = this.executionCounts.get(object);
      counts?.set(sql, (counts.get(sql) ?? 0) + 1);
    }
  }

  /** The steps that change created objects and have not been executed. Identical statements count separately. */
  findPendingSteps(steps: readonly SetupStep[]): SetupStep[] {
    const occurrences = new Map<string, Map<string, number>>();
    return steps.filter(({ sql, modifiedObjects = [], omissionReason }) => {
      const [object] = modifiedObjects;
      if (omissionReason || object === undefined || !modifiedObjects.every((each) => this.isCreated(each)))
        return false;
      const counts = occurrences.get(object) ?? new Map<string, number>();
      const occurrence = (counts.get(sql) ?? 0) + 1;
      occurrences.set(object, counts.set(sql, occurrence));
      return occurrence > (this.executionCounts.get(object)?.get(sql) ?? 0);
    });
  }

  clear(): void {
    this.executionCounts.clear();
  }
}
