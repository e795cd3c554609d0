import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { buildFirmware, runFirmware, runSketch } from "../testbed/firmware";

const WAITS = `
#include <avr/sleep.h>
#include <avr/wdt.h>
volatile unsigned long counts;
ISR(TIMER1_COMPA_vect) { counts++; }
ISR(WDT_vect) { counts++; }

void setup() {
  Serial.begin(115200);
  while (!Serial.available()) {}
  const char mode = Serial.read();
  while (mode == 'x') {
    const unsigned long ms = Serial.parseInt(), start = micros();
    if (!ms) return;
    delay(ms);
    Serial.println(micros() - start - ms * 1000);
    Serial.flush();
  }
  if (mode == 'm') for (;;) { delay(60000); Serial.println(millis()); }
  if (mode == 'p') for (unsigned long last = 0;; last += 5000) { while (millis() - last < 5000) {} Serial.println(millis()); }
  if (mode == 'r') { for (int day = 0; day < 50; day++) delay(86400000); Serial.println(millis()); }
  if (mode == 't') {
    TCCR1A = 0; TCCR1B = _BV(WGM12) | _BV(CS12); OCR1A = 624; TCNT1 = 0; TIMSK1 = _BV(OCIE1A);
    delay(505);
    Serial.println(counts);
  }
  if (mode == 'c') {
    TCCR1A = 0; TCCR1B = _BV(CS12) | _BV(CS10); TCNT1 = 0;
    delay(1000);
    Serial.println(TCNT1);
  }
  if (mode == 's') {
    cli(); WDTCSR = _BV(WDCE) | _BV(WDE); WDTCSR = _BV(WDIE) | _BV(WDP3) | _BV(WDP0); sei();
    set_sleep_mode(SLEEP_MODE_PWR_DOWN);
    while (counts < 100) sleep_mode();
    wdt_disable();
    Serial.println(millis());
  }
  if (mode == 'n') {
    // It looks like delay(), but its rounds count.
    unsigned long start = micros(), left = 50;
    while (left) { if (micros() - start >= 1000) { left--; start += 1000; } counts++; }
    Serial.println(counts);
  }
}

void loop() {}`;

describe.each(["uno", "mega"] as const)("on the %s", (board) => {
  async function run(mode: string, seconds: number) {
    const times: number[] = [];
    const onLine = (_: string, running) => void times.push(running.outcome.ms);
    const { lines } = await runFirmware(await buildFirmware(WAITS, { board }), { serialInput: mode, seconds, onLine });
    return { numbers: lines.map(Number), times };
  }

  it("ends every delay on time", async () => {
    // Just above a multiple of 256, the count borrows while the delay is being recognized.
    const borrowing = fc.tuple(fc.integer({ min: 1, max: 300 }), fc.nat(4)).map(([high, low]) => high * 256 + low);
    const delays = fc.array(
      fc.oneof(fc.integer({ min: 1, max: 12 }), borrowing, fc.integer({ min: 1, max: 4_000_000 })),
      {
        minLength: 6,
        maxLength: 6,
      },
    );
    await fc.assert(
      fc.asyncProperty(delays, async (all) => {
        const seconds = all.reduce((sum, ms) => sum + ms) / 1000 + 0.1;
        const { numbers: lateMicros } = await run(`x${all.join(" ")} `, seconds);
        expect(lateMicros.filter((late) => late < 60)).toHaveLength(all.length);
      }),
      { seed: 3, numRuns: 25 },
    );
  });

  it("keeps millis() with board time through an hour of skipping", async () => {
    const { numbers, times } = await run("m", 3601);
    expect(numbers).toHaveLength(60);
    for (const [index, millis] of numbers.entries()) expect(Math.abs(millis - times[index])).toBeLessThan(4);
    expect(numbers[59] - 3_600_000).toBeLessThan(30);
  });

  it("lets a loop that polls millis() see the exact millisecond", async () => {
    const { numbers } = await run("p", 20.1);
    expect(numbers.map((millis) => millis - (millis % 2))).toEqual([5000, 10_000, 15_000, 20_000]);
  });

  it("rolls millis() over after 49.7 days", async () => {
    const { numbers } = await run("r", 51 * 86_400);
    expect(Math.abs(numbers[0] - ((50 * 86_400_000) % 2 ** 32))).toBeLessThan(5);
  });

  it("loses no timer interrupt in a delay", async () => {
    expect((await run("t", 0.6)).numbers).toEqual([50]);
  });

  it("keeps a timer counting that the sketch has set up", async () => {
    expect(Math.abs((await run("c", 1.1)).numbers[0] - 16_000_000 / 1024)).toBeLessThan(3);
  });

  it("sleeps until the watchdog wakes it, with millis() stopped", async () => {
    const { numbers, times } = await run("s", 1000);
    expect(times[0] / 1000).toBeCloseTo(100 * 8.192, 1);
    expect(numbers[0]).toBeLessThan(5);
  });

  it("skips no loop whose iterations have an effect", async () => {
    expect((await run("n", 1)).numbers[0]).toBeGreaterThan(6000);
  });
});

it("skips a delay that the compiler has inlined", async () => {
  const sketch =
    "void setup() { Serial.begin(9600); } void loop() { Serial.println(millis() / 1000); delay(86400000); }";
  expect((await runSketch(sketch, { seconds: 2 * 86_400 + 1 })).lines).toEqual(["0", "86400", "172800"]);
});

it("keeps to a speed limit", async () => {
  const built = await buildFirmware(WAITS);
  const started = performance.now();
  const onLine = (_: string, board) => board.control({ speedLimit: 200 });
  await runFirmware(built, { serialInput: "m", seconds: 121, onLine });
  expect(performance.now() - started).toBeGreaterThanOrEqual(60_000 / 200);
});
