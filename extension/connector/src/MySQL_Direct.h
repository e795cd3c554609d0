// MySQL Direct: MySQL and MariaDB from a sketch, over any Client. MIT licence.
#pragma once

#include "MySQL_Direct/connection.h"
#include "MySQL_Direct/queue/typed_queue.h"
