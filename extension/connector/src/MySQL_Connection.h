// For sketches written for MySQL Connector/Arduino 1.1 and 1.2.
#pragma once

#include "MySQL_Direct.h"
#include "MySQL_Direct/compat/network.h"
