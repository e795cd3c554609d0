// A real-time clock that has the correct time at power-on.
#pragma once

#include "Wire.h"

class TimeSpan {
 public:
  TimeSpan(int32_t seconds = 0) : seconds_(seconds) {}
  TimeSpan(int16_t days, int8_t hours, int8_t minutes, int8_t seconds)
      : seconds_(((days * 24 + hours) * 60 + minutes) * 60 + seconds) {}
  int32_t totalseconds() const { return seconds_; }

 private:
  int32_t seconds_;
};

class DateTime {
 public:
  enum timestampOpt { TIMESTAMP_FULL, TIMESTAMP_TIME, TIMESTAMP_DATE };

  DateTime(uint32_t seconds = 946684800) : seconds_(seconds) {}
  DateTime(uint16_t year, uint8_t month, uint8_t day, uint8_t hour = 0, uint8_t minute = 0, uint8_t second = 0) {
    tm parts = {second, minute, hour, day, month - 1, year < 100 ? year + 100 : year - 1900};
    seconds_ = static_cast<uint32_t>(timegm(&parts));
  }
  // Parses the formats of __DATE__ and __TIME__.
  DateTime(const String& date, const String& time)
      : DateTime(date.substring(7).toInt(),
                 String("JanFebMarAprMayJunJulAugSepOctNovDec").indexOf(date.substring(0, 3)) / 3 + 1,
                 date.substring(4).toInt(), time.toInt(), time.substring(3).toInt(), time.substring(6).toInt()) {}

  uint16_t year() const { return parts()->tm_year + 1900; }
  uint8_t month() const { return parts()->tm_mon + 1; }
  uint8_t day() const { return parts()->tm_mday; }
  uint8_t hour() const { return parts()->tm_hour; }
  uint8_t minute() const { return parts()->tm_min; }
  uint8_t second() const { return parts()->tm_sec; }
  uint8_t dayOfTheWeek() const { return parts()->tm_wday; }
  uint32_t unixtime() const { return seconds_; }
  String timestamp(timestampOpt part = TIMESTAMP_FULL) const {
    char text[20];
    return String(text, strftime(text, sizeof text,
                                 part == TIMESTAMP_FULL   ? "%FT%T"
                                 : part == TIMESTAMP_TIME ? "%T"
                                                          : "%F",
                                 parts()));
  }
  DateTime operator+(const TimeSpan& span) const { return seconds_ + span.totalseconds(); }
  DateTime operator-(const TimeSpan& span) const { return seconds_ - span.totalseconds(); }
  TimeSpan operator-(const DateTime& other) const { return seconds_ - other.seconds_; }

 private:
  const tm* parts() const {
    const time_t time = seconds_;
    return gmtime(&time);
  }

  uint32_t seconds_;
};

class RTC_DS3231 {
 public:
  DateTime now() const { return static_cast<uint32_t>(board_epoch() + offset_); }
  void adjust(const DateTime& time) { offset_ = time.unixtime() - board_epoch(); }
  BOARD_STUB_RETURNS(bool, begin, true)
  BOARD_STUB_RETURNS(bool, isrunning, true)
  BOARD_STUB_RETURNS(bool, lostPower, false)
  BOARD_STUB_RETURNS(float, getTemperature, 21.5)

 private:
  double offset_ = 0;
};

typedef RTC_DS3231 RTC_DS1307;
