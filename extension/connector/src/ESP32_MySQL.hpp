// For sketches written for ESP32_MySQL: all but the global `client`, so any number of files may include it.
#pragma once

#include "MySQL_Direct.h"
#include "MySQL_Direct/compat/esp32_connection.h"
#include "MySQL_Direct/compat/esp32_crypto.h"
#include "MySQL_Direct/compat/esp32_printing.h"

typedef mysql_direct::ForkQuery ESP32_MySQL_Query;
