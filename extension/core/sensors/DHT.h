// The three usual libraries for the DHT11 and DHT22.
#pragma once

#include "Adafruit_Sensor.h"

static const uint8_t DHT11 = 11, DHT12 = 12, DHT21 = 21, DHT22 = 22, AM2301 = 21;

inline float board_read_dht_celsius() { return BOARD_SENSOR("dht.temperature"); }
inline float board_read_dht_humidity() { return BOARD_SENSOR("dht.humidity"); }
inline bool board_is_dht_readable() { return !isnan(board_read_dht_celsius() + board_read_dht_humidity()); }

class DHT {
 public:
  BOARD_SENSOR_CONSTRUCTOR(DHT)
  BOARD_SENSOR_SETTING(begin)
  static float readTemperature(bool in_fahrenheit = false, bool = false) {
    start_reading();
    const float celsius = board_read_dht_celsius();
    return in_fahrenheit ? convertCtoF(celsius) : celsius;
  }
  static float readHumidity(bool = false) {
    start_reading();
    return board_read_dht_humidity();
  }
  static bool read(bool = false) { return !isnan(readTemperature() + readHumidity()); }
  static float convertCtoF(float celsius) { return celsius * 1.8F + 32; }
  static float convertFtoC(float fahrenheit) { return (fahrenheit - 32) / 1.8F; }
  // Steadman's simple formula, which holds below 27 degrees Celsius.
  static float computeHeatIndex(float temperature, float humidity, bool in_fahrenheit = true) {
    if (!in_fahrenheit) return convertFtoC(computeHeatIndex(convertCtoF(temperature), humidity));
    return 1.1F * temperature - 10.3F + 0.047F * humidity;
  }

 private:
  static void start_reading() {
#ifdef ESP8266
    // As DHT::read() in version 1.4.7 of Adafruit's library does.
    yield();
#endif
  }
};

class DHT_Unified {
 public:
  struct Quantity {
    bool is_humidity;
    bool getEvent(sensors_event_t* event) const {
      event->timestamp = millis();
      event->temperature = is_humidity ? DHT::readHumidity() : DHT::readTemperature();
      return true;
    }
    void getSensor(sensor_t* sensor) const {
      memset(sensor, 0, sizeof *sensor);
      strcpy(sensor->name, "DHT");
      sensor->min_delay = 2000000;
    }
  };

  BOARD_SENSOR_CONSTRUCTOR(DHT_Unified)
  BOARD_SENSOR_SETTING(begin)
  static Quantity temperature() { return {false}; }
  static Quantity humidity() { return {true}; }
};

struct TempAndHumidity {
  float temperature, humidity;
};

class DHTesp {
 public:
  enum DHT_MODEL_t { AUTO_DETECT, DHT11, DHT22, AM2302, RHT03 };
  enum DHT_ERROR_t { ERROR_NONE, ERROR_TIMEOUT, ERROR_CHECKSUM };

  BOARD_SENSOR_SETTING(setup)
  static float getTemperature() { return board_read_dht_celsius(); }
  static float getHumidity() { return board_read_dht_humidity(); }
  static TempAndHumidity getTempAndHumidity() { return {getTemperature(), getHumidity()}; }
  static DHT_ERROR_t getStatus() { return board_is_dht_readable() ? ERROR_NONE : ERROR_TIMEOUT; }
  static const char* getStatusString() { return board_is_dht_readable() ? "OK" : "TIMEOUT"; }
  static int getMinimumSamplingPeriod() { return 2000; }
  static float toFahrenheit(float celsius) { return DHT::convertCtoF(celsius); }
  static float computeHeatIndex(float temperature, float humidity, bool in_fahrenheit = false) {
    return DHT::computeHeatIndex(temperature, humidity, in_fahrenheit);
  }
};

#define SimpleDHTErrSuccess 0
#define SimpleDHTErrCode(error) ((error)&0xFF)
#define SimpleDHTErrDuration(error) ((error) >> 8)

class SimpleDHT11 {
 public:
  BOARD_SENSOR_CONSTRUCTOR(SimpleDHT11)
  template <typename Number>
  static int read(Number* temperature, Number* humidity, byte*) {
    if (!board_is_dht_readable()) return 0x10;
    if (temperature) *temperature = static_cast<int>(board_read_dht_celsius() * 10) / 10.0F;
    if (humidity) *humidity = board_read_dht_humidity();
    return SimpleDHTErrSuccess;
  }
  static int read(int, byte* temperature, byte* humidity, byte* bits) { return read(temperature, humidity, bits); }
  static int read2(float* temperature, float* humidity, byte* bits) { return read(temperature, humidity, bits); }
  static int read2(int, float* temperature, float* humidity, byte* bits) { return read(temperature, humidity, bits); }
};

typedef SimpleDHT11 SimpleDHT22;
