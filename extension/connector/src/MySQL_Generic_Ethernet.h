// For sketches written for MySQL_MariaDB_Generic before 1.7, which name their kind of network in the header.
#pragma once

#define MYSQL_DIRECT_GENERIC_ETHERNET 1
#include "MySQL_Generic.h"
