// Some sketches written for MySQL Connector/Arduino 1.1 and 1.2 include this beside MySQL_Connection.h.
#pragma once

#include "MySQL_Connection.h"
