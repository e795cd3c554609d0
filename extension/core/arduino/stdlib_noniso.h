#pragma once

#ifdef __cplusplus
extern "C" {
#endif
char* itoa(int value, char* text, int base);
char* utoa(unsigned value, char* text, int base);
char* ltoa(long value, char* text, int base);
char* ultoa(unsigned long value, char* text, int base);
char* lltoa(long long value, char* text, int base);
char* ulltoa(unsigned long long value, char* text, int base);
char* dtostrf(double value, signed char width, unsigned char decimals, char* text);
#ifdef __cplusplus
}
#endif
