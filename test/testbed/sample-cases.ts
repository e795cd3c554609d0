/** Each case of a large matrix costs a compilation, so `npm test` takes a sample unless this is set. */
export const IS_THOROUGH = Boolean(process.env.ARDUINO_MYSQL_THOROUGH);

/** The item at `firstIndex`, and every `step`th after it; every item in a thorough run. */
export function sampleCases<T>(items: readonly T[], step: number, firstIndex = 0): T[] {
  return items.filter((_, index) => IS_THOROUGH || index % step === firstIndex);
}
