import { type MessagePort, parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import type { ThreadRequest, ThreadSetup, TimeSlice } from "../messages";
import { SketchRunner } from "./sketch-runner";

/** Set to 1 when a request has been posted. */
const wakeFlag = workerData as Int32Array;
const port = parentPort as MessagePort;
const POWER_OFF = new Error("The board was switched off.");

function receiveRequest(): ThreadSetup | TimeSlice {
  for (;;) {
    const message = receiveMessageOnPort(port)?.message as ThreadRequest | undefined;
    if (message === "power-off") throw POWER_OFF;
    if (message) return message;
    Atomics.wait(wakeFlag, 0, 0);
    Atomics.store(wakeFlag, 0, 0);
  }
}

for (;;) {
  try {
    new SketchRunner(receiveRequest() as ThreadSetup, (report) => {
      port.postMessage(report);
      return receiveRequest() as TimeSlice;
    }).run(receiveRequest() as TimeSlice);
  } catch (error) {
    if (error !== POWER_OFF) throw error;
  }
}
