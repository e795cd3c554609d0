// For sketches written for MySQL_MariaDB_Generic: all but the global `client`, so any number of files may include it.
#pragma once

#include "MySQL_Direct.h"
#include "MySQL_Direct/compat/generic_printing.h"

// The version whose interface this is. Sketches test it.
#define MYSQL_GENERIC_VERSION "1.7.2"
#define MYSQL_MARIADB_GENERIC_VERSION "MySQL Direct " MYSQL_DIRECT_VERSION ", as MySQL_MariaDB_Generic v1.7.2"
#define MYSQL_MARIADB_GENERIC_VERSION_MAJOR 1
#define MYSQL_MARIADB_GENERIC_VERSION_MINOR 7
#define MYSQL_MARIADB_GENERIC_VERSION_PATCH 2
#define MYSQL_MARIADB_GENERIC_VERSION_INT 1007002

typedef mysql_direct::ForkQuery MySQL_Query;
