import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { runSketch } from "../testbed/firmware";
import { createNumbersTable, FLOATS_TABLE, findChangedFloats, sampleFloats } from "./number-cases";
import { SERVERS, useServer } from "./servers";

const SKETCH = readFileSync(join(__dirname, "fixtures", "numbers.ino"), "utf8");

const formatBytes = ({ buffer }: { buffer: ArrayBufferLike }) => Buffer.from(buffer).toString("hex").toUpperCase();

for (const { name, start, skip } of SERVERS) {
  describe.skipIf(skip)(name, () => {
    const server = useServer(start);

    test("an Uno sends floats unchanged, and reads every column type exactly", async () => {
      const floats = sampleFloats(100);
      const encodings = Array.from(new Uint32Array(Float32Array.from(floats).buffer), (bits, id) => `(${id}, ${bits})`);
      await server().query(`CREATE USER no_password@'%'; GRANT ALL ON garden.* TO no_password@'%'; ${FLOATS_TABLE};
        CREATE TABLE garden.encodings (id INT, encoding INT UNSIGNED); INSERT INTO garden.encodings VALUES ${encodings}`);
      const reads = await createNumbersTable(server(), 12);

      const { lines } = await runSketch(SKETCH, { server: server(), until: /^done$/, seconds: 60 });
      expect(lines).toEqual([
        ...reads.map(({ float }) => (float === undefined ? "-" : formatBytes(Float32Array.of(float)))),
        ...reads.map(({ int64 }) => (int64 === undefined ? "-" : formatBytes(BigInt64Array.of(int64)))),
        ...reads.map(({ bool }) => (bool === undefined ? "-" : `0${Number(bool)}`)),
        "done",
      ]);
      expect(await findChangedFloats(server(), floats)).toEqual([]);
    });
  });
}
