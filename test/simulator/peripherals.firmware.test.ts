import { describe, expect, it } from "vitest";
import { buildFirmware, type RunOptions, runFirmware, runSketch } from "../testbed/firmware";

const PERIPHERALS = `
#include <EEPROM.h>
#include <Wire.h>
#include <avr/wdt.h>
volatile int edges;
void count() { edges++; }

void setup() {
  const uint8_t cause = MCUSR;
  MCUSR = 0;
  wdt_disable();
  Serial.begin(9600);
  if (cause & _BV(WDRF)) { Serial.print("reset, EEPROM "); Serial.println(EEPROM.read(E2END)); }
}

void loop() {
  if (!Serial.available()) return;
  const char command = Serial.read();
  const int pin = command == 'a' || command == 'd' || command == 'u' || command == 'i' ? Serial.parseInt() : 0;
  if (command == 'e') Serial.println(Serial.readStringUntil('\\n'));
  if (command == 'a') Serial.println(analogRead(pin));
  if (command == 'd') { pinMode(pin, INPUT); Serial.println(digitalRead(pin)); }
  if (command == 'u') { pinMode(pin, INPUT_PULLUP); Serial.println(digitalRead(pin)); }
  if (command == 'i') { attachInterrupt(digitalPinToInterrupt(pin), count, RISING); Serial.println("armed"); delay(100); Serial.println(edges); }
  if (command == 'w') { Serial.println(EEPROM.read(E2END)); EEPROM.write(E2END, 42); wdt_enable(WDTO_2S); delay(60000); }
  if (command == 'f') { wdt_enable(WDTO_2S); for (int i = 0; i < 20; i++) { delay(1900); wdt_reset(); } Serial.println("fed"); for (;;) wdt_reset(); }
  if (command == 't') { Wire.begin(); Wire.beginTransmission(0x40); Serial.println(Wire.endTransmission()); }
#ifdef HAVE_HWSERIAL3
  if (command == 's') { Serial3.begin(9600); Serial3.println("elsewhere"); Serial3.flush(); Serial.println("sent"); }
#endif
}`;

describe.each(["uno", "mega"] as const)("the %s", (board) => {
  const run = async (serialInput: string, options: RunOptions = {}) =>
    runFirmware(await buildFirmware(PERIPHERALS, { board }), { serialInput, seconds: 2, ...options });

  it("receives and sends text longer than its buffers", async () => {
    const text = "Grüße, 温度! ".repeat(12);
    expect((await run(`e${text}\n`)).lines).toEqual([text]);
  });

  it("reads the analog values that were set", async () => {
    const last = board === "uno" ? 5 : 15;
    const { lines } = await run(`a0 a1 a2 a${last} `, { pins: { A0: 1023, A1: 1, [`A${last}`]: 700 } });
    expect(lines).toEqual(["1023", "1", "0", "700"]);
  });

  it("reads digital inputs, where an open one follows its pull-up", async () => {
    const last = board === "uno" ? 9 : 49;
    const { lines } = await run(`d2 d3 u3 u4 d${last} `, { pins: { 2: 1, 4: 0, [last]: 1 } });
    expect(lines).toEqual(["1", "0", "1", "0", "1"]);
  });

  it.each(board === "uno" ? [2, 3] : [2, 3, 18, 21])("interrupts when pin %i rises", async (pin) => {
    const { lines } = await run(`i${pin} `, { onLine: (_, running) => running.control({ pins: { [pin]: 1 } }) });
    expect(lines).toEqual(["armed", "1"]);
  });

  it("is reset by the watchdog in the middle of a delay, and keeps its EEPROM", async () => {
    const { lines, notices, resets, stop } = await run("w", { seconds: 10 });
    expect({ lines, resets, stop }).toEqual({ lines: ["255", "reset, EEPROM 42"], resets: 1, stop: "time" });
    expect(notices[0].ms).toBeGreaterThan(2048);
    expect(notices[0].ms).toBeLessThan(2060);
  });

  it("is not reset while the watchdog is fed", async () => {
    expect(await run("f", { seconds: 100 })).toMatchObject({ lines: ["fed"], resets: 0 });
  });

  it("finds nothing on I2C", async () => {
    expect((await run("t")).lines).toEqual(["2"]);
  });
});

it("lets the Mega write to its other serial ports", async () => {
  const run = await runFirmware(await buildFirmware(PERIPHERALS, { board: "mega" }), { serialInput: "s", seconds: 1 });
  expect(run.lines).toEqual(["sent"]);
});

// The compiler counts on this when it writes the second half of the stack pointer after restoring SREG.
it("runs one more instruction after interrupts are enabled", async () => {
  const sketch = `
    volatile uint8_t seen;
    ISR(EE_READY_vect) { seen = GPIOR0; EECR = 0; }
    void setup() {
      Serial.begin(115200);
      const uint8_t enabled = SREG;
      cli();
      EECR = _BV(EERIE);
      asm volatile("out __SREG__, %0 \\n out %1, %2" :: "r"(enabled), "I"(_SFR_IO_ADDR(GPIOR0)), "r"(uint8_t(7)));
      Serial.println(seen);
    }
    void loop() {}`;
  expect((await runSketch(sketch, { seconds: 0.1 })).lines).toEqual(["7"]);
});
