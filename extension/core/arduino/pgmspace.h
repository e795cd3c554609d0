// Flash and RAM are one address space here. Esp.h redefines PROGMEM for the ESP8266, which reads flash only in words.
#pragma once

#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#ifdef __cplusplus
class __FlashStringHelper;
#endif
#define PROGMEM
#define PGM_P const char*
#define PGM_VOID_P const void*
#define PSTR(text) (text)
#define FPSTR(text) (reinterpret_cast<const __FlashStringHelper*>(text))
#define F(text) FPSTR(PSTR(text))

#ifdef __wasm__
// In runtime/checks.cpp.
uint8_t board_read_flash_byte(const void* address) __asm__("board_read_flash_byte");
uint16_t board_read_flash_word(const void* address) __asm__("board_read_flash_word");
#define pgm_read_byte(address) board_read_flash_byte((const void*)(address))
#define pgm_read_word(address) board_read_flash_word((const void*)(address))
#else
#define pgm_read_byte(address) (*(const uint8_t*)(address))
#define pgm_read_word(address) (*(const uint16_t*)(address))
#endif
#define pgm_read_dword(address) (*(const uint32_t*)(address))
#define pgm_read_float(address) (*(const float*)(address))
#define pgm_read_ptr(address) (*(void* const*)(address))
#define pgm_read_byte_near pgm_read_byte
#define pgm_read_word_near pgm_read_word
#define pgm_read_dword_near pgm_read_dword
#define pgm_read_float_near pgm_read_float
#define pgm_read_ptr_near pgm_read_ptr

#define memcmp_P memcmp
#define memcpy_P memmove
#define strcat_P strcat
#define strncat_P strncat
#define strcmp_P strcmp
#define strncmp_P strncmp
#define strcasecmp_P strcasecmp
#define strncasecmp_P strncasecmp
#define strcpy_P strcpy
#define strncpy_P strncpy
#define strlen_P strlen
#define strnlen_P strnlen
#define strstr_P strstr
#define printf_P printf
#define sprintf_P sprintf
#define snprintf_P snprintf
#define vsnprintf_P vsnprintf
