// The value ranges and failure values of sensor libraries.

const ROOM = [20, 25];

type SensorRange = readonly [min: number, max: number, usual: readonly number[]];
const PASCALS: SensorRange = [0, 110_000, [95_000, 102_000]];

/** The range and the typical values of each method. A row without a class covers every unit that libraries use. */
export const SENSOR_RANGES: Readonly<Record<string, SensorRange>> = {
  "Adafruit_BME280.readPressure": PASCALS,
  "Adafruit_BMP280.readPressure": PASCALS,
  "Adafruit_BMP085.readPressure": PASCALS,
  readTemperature: [-40, 257, ROOM],
  readHumidity: [0, 100, [40, 60]],
  readPressure: [0, 110_000, [950, 102_000]],
  getTempCByIndex: [-127, 125, ROOM],
  getTempC: [-127, 125, ROOM],
  getTempFByIndex: [-196.6, 257, [68, 77]],
  getTempF: [-196.6, 257, [68, 77]],
  getTemperature: [-40, 257, ROOM],
  getHumidity: [0, 100, [40, 60]],
};

/** Methods that return the value `failure` when the sensor does not respond. */
export interface FallibleSensor {
  readonly className: string;
  readonly methods: RegExp;
  readonly failure: number;
  /** For a numeric `failure`: a comparison that is true for every valid reading and false for a failed one. */
  readonly validIf?: string;
  /** The methods share one cached measurement, so they fail together. */
  readonly readsAtOnce?: true;
  /** Methods that report the failure separately. */
  readonly status?: readonly string[];
  /** Methods that compute a float from readings in their arguments. */
  readonly derives?: RegExp;
}

const DALLAS = { className: "DallasTemperature", validIf: "> -100", status: ["isConnected"] };

export const FALLIBLE_SENSORS: readonly FallibleSensor[] = [
  {
    className: "DHT",
    methods: /^read(Temperature|Humidity)$/,
    failure: NaN,
    readsAtOnce: true,
    status: ["read"],
    derives: /^(computeHeatIndex|convert(CtoF|FtoC))$/,
  },
  {
    className: "DHTesp",
    methods: /^get(Temperature|Humidity)$/,
    failure: NaN,
    readsAtOnce: true,
    status: ["getStatus"],
    derives: /^(compute(HeatIndex|DewPoint|AbsoluteHumidity)|to(Fahrenheit|Celsius))$/,
  },
  { className: "Adafruit_SHT31", methods: /^read(Temperature|Humidity)$/, failure: NaN },
  { className: "MAX6675", methods: /^read(Celsius|Fahrenheit)$/, failure: NaN },
  {
    className: "PZEM004Tv30",
    methods: /^(voltage|current|power|energy|frequency|pf)$/,
    failure: NaN,
    readsAtOnce: true,
  },
  { ...DALLAS, methods: /^getTempC(ByIndex)?$/, failure: -127 },
  { ...DALLAS, methods: /^getTempF(ByIndex)?$/, failure: -196.6 },
  { className: "BH1750", methods: /^readLightLevel$/, failure: -1, validIf: ">= 0" },
];
