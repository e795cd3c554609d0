// The C library has no time zones. This reads the standard offset of a TZ text, and no rule for summer time.
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "board_host.h"

static time_t zone_seconds = 0;

static void set_zone(const char* zone) {
  const char* const after_name = *zone == '<' ? strchr(zone, '>') : zone;
  const char* const offset = after_name ? strpbrk(after_name, "+-0123456789") : nullptr;
  zone_seconds = 0;
  if (!offset) return;
  char* rest;
  const long hours = labs(strtol(offset, &rest, 10));
  const long minutes = *rest == ':' ? strtol(rest + 1, nullptr, 10) : 0;
  zone_seconds = (*offset == '-' ? 60 : -60) * (60 * hours + minutes);
}

extern "C" {

void tzset() {
  if (const char* zone = getenv("TZ")) set_zone(zone);
}

tm* __wrap_localtime_r(const time_t* time, tm* parts) {
  const time_t local = *time + zone_seconds;
  return gmtime_r(&local, parts);
}

tm* __wrap_localtime(const time_t* time) {
  static tm parts;
  return __wrap_localtime_r(time, &parts);
}

time_t __wrap_mktime(tm* parts) { return timegm(parts) - zone_seconds; }
}

void configTime(long offset_seconds, int summer_seconds, const char*, const char*, const char*) {
  zone_seconds = offset_seconds + summer_seconds;
  board_start_time_sync();
}

void configTzTime(const char* zone, const char*, const char*, const char*) {
  set_zone(zone);
  board_start_time_sync();
}

bool getLocalTime(tm* parts, uint32_t timeout_ms) {
  for (uint32_t waited = 0;; waited += 10) {
    const time_t now = time(nullptr);
    if (__wrap_localtime_r(&now, parts)->tm_year > 2016 - 1900) return true;
    if (waited >= timeout_ms) return false;
    board_wait(10000);
  }
}
