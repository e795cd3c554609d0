import type { BoardCpu } from "./cpu";

/** General-purpose I/O registers, at the same addresses on every emulated chip. */
const [GPIOR1, GPIOR2] = [0x4a, 0x4b];
const MAX_NAME_LENGTH = 40;

/** Implements core/sensors/board_sensor.h: the firmware writes a name to GPIOR1, then reads a float from GPIOR2. */
export function attachSensorPort(cpu: BoardCpu, readSensor: (name: string) => number | undefined): void {
  let name = "";
  let responseBytes: number[] = [];
  cpu.afterWrite(GPIOR1, () => {
    const letter = cpu.peekByte(GPIOR1);
    if (letter !== 0) {
      name = (name + String.fromCharCode(letter)).slice(-MAX_NAME_LENGTH);
      return;
    }
    const value = readSensor(name);
    // A sketch that uses the registers for itself writes no sensor name, and they then behave as on the chip.
    responseBytes = value === undefined ? [] : [...new Uint8Array(Float32Array.of(value).buffer)];
    name = "";
  });
  cpu.readHooks[GPIOR2] = (): number => responseBytes.shift() ?? cpu.peekByte(GPIOR2);
}
