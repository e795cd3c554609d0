// For sketches written for MySQL_MariaDB_Generic. It defines `client`, so only one file may include it.
#pragma once

#include "MySQL_Direct/compat/generic_client.h"
#include "MySQL_Generic.hpp"
