// Sketches written for MySQL Connector/Arduino 1.0 include this, and use nothing of it. Others mean another library's.
#pragma once
// Without this, -pedantic warns of #include_next.
#pragma GCC system_header

#ifdef __has_include_next
#if __has_include_next(<sha1.h>)
#include_next <sha1.h>
#endif
#endif
