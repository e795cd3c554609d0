import { expect, it } from "vitest";
import { InputState } from "../../extension/src/editor/board/input-state";
import { getVirtualModel } from "../../extension/src/simulator/board-models";
import { SENSORS } from "../../extension/src/simulator/stubs/sensors";
import { UNO } from "../../extension/src/targets/boards";

const name = "dht.humidity";
const createInputs = () => InputState.getOrCreate("a.ino", getVirtualModel(UNO), undefined);
const getView = (inputs: InputState) => inputs.createView(SENSORS.filter((sensor) => sensor.name === name));

it("keeps a sensor's value through an invalid one and through a failure", () => {
  const inputs = createInputs();
  inputs.set({ type: "sensor", name, text: "91" });
  inputs.set({ type: "sensor", name, text: "200" });
  expect(getView(inputs)).toMatchObject({
    sensors: [{ text: "91", fails: false }],
    rejection: { name, message: expect.stringContaining("from 0 to 100") },
  });
  inputs.set({ type: "sensor-failure", name, fails: true });
  expect([inputs.controls.sensors, getView(inputs).rejection]).toEqual([{ [name]: null }, undefined]);
  inputs.set({ type: "sensor-failure", name, fails: false });
  expect(inputs.controls.sensors).toEqual({ [name]: 91 });
  inputs.set({ type: "sensor", name, text: "fail" });
  expect(getView(inputs).sensors).toMatchObject([{ text: "91", fails: true }]);
});

it("reports each invalid pin value as a new rejection, and unsets a pin whose field is emptied", () => {
  const inputs = createInputs();
  inputs.set({ type: "pin", name: "A0", text: "777" });
  const rejectionIds = ["2000", "2000", "1e", "-1", "1.5"].map((text) => {
    inputs.set({ type: "pin", name: "A0", text });
    return getView(inputs).rejection.id;
  });
  expect([new Set(rejectionIds).size, inputs.controls.pins]).toEqual([5, { A0: 777 }]);
  inputs.set({ type: "pin", name: "A0", text: " " });
  expect(inputs.controls.pins).toEqual({});
});
