import { MessageChannel, Worker } from "node:worker_threads";
import { expect, it, onTestFinished } from "vitest";
import { connectWorker, createRpc } from "../../extension/src/base/rpc";

it("returns a handler's result, and rejects for an error or a value that cannot be cloned", async () => {
  const { port1, port2 } = new MessageChannel();
  onTestFinished(() => port1.close());
  const handlers = {
    echo: (value: unknown) => value,
    throwError: () => Promise.reject(new RangeError("index 9 is out of range")),
    returnFunction: () => () => {},
  };
  createRpc(port1, handlers);
  const proxy = createRpc<typeof handlers>(port2);
  await expect(proxy.throwError()).rejects.toThrow(new RangeError("index 9 is out of range"));
  await expect(proxy.returnFunction()).rejects.toThrow("could not be cloned");
  await expect(proxy.echo(() => {})).rejects.toThrow("could not be cloned");
  expect(await proxy.echo(new Map([["a", Infinity]]))).toEqual(new Map([["a", Infinity]]));
});

it("rejects pending calls with the error of a crashed worker, and rejects later calls", async () => {
  const proxy = connectWorker<{ ping(): void }>(new Worker('throw new Error("crashed at startup")', { eval: true }));
  await expect(proxy.ping()).rejects.toThrow("crashed at startup");
  await expect(proxy.ping()).rejects.toThrow("closed");
});
