// The steps of RSA. Each result is below 2n: its highest bit is returned, and reduce() takes it as `overflow`.
#pragma once

#include "modulus.h"

namespace mysql_direct {

// Brings a number below n.
template <bool kInFlash>
void reduce(uint8_t* number, uint8_t overflow, Modulus<kInFlash> n) {
  size_t top = n.size() - 1;
  while (top && number[top] == n[top]) --top;
  if (!overflow && number[top] < n[top]) return;
  int borrow = 0;
  for (size_t index = 0; index < n.size(); ++index) {
    const int difference = number[index] - n[index] - borrow;
    number[index] = static_cast<uint8_t>(difference);
    borrow = difference < 0;
  }
}

inline uint8_t double_number(uint8_t* number, size_t size) {
  uint8_t carry = 0;
  for (size_t index = 0; index < size; ++index) {
    const uint8_t old = number[index];
    number[index] = static_cast<uint8_t>(old << 1 | carry);
    carry = old >> 7;
  }
  return carry;
}

// a = (a * a + q * n) / R, with q chosen to make that exact. It goes a column at a time, so each product of two
// different digits of a is made once, and a digit of the result replaces one that no later column needs.
template <bool kInFlash>
uint8_t square(uint8_t* a, uint8_t* q, Modulus<kInFlash> n) {
  const size_t size = n.size();
  const uint8_t inverse = n.inverse();
  uint32_t sum = 0;
  for (size_t column = 0; column < 2 * size; ++column) {
    const size_t first = column < size ? 0 : column - size + 1;
    size_t index = first;
    for (; 2 * index < column; ++index) sum += uint32_t{2} * a[index] * a[column - index];
    if (2 * index == column) sum += uint32_t{a[index]} * a[index];
    for (index = first; index < column && index < size; ++index) sum += uint32_t{q[index]} * n[column - index];
    if (column < size) {
      q[column] = static_cast<uint8_t>(sum * inverse);
      sum += uint32_t{q[column]} * n[0];
    } else {
      a[column - size] = static_cast<uint8_t>(sum);
    }
    sum >>= 8;
  }
  return static_cast<uint8_t>(sum);
}

// sum = (sum + factor * a + q * n) / 256, with the one digit q chosen to make that exact.
template <bool kInFlash>
uint8_t add_row(uint8_t* sum, const uint8_t* a, Modulus<kInFlash> n, Row row) {
  const uint8_t factor = row.factor;
  const uint8_t q = static_cast<uint8_t>((sum[0] + uint32_t{factor} * a[0]) * n.inverse());
  uint32_t total = 0;
  for (size_t index = 0; index < n.size(); ++index) {
    total += sum[index] + uint32_t{factor} * a[index] + uint32_t{q} * n[index];
    if (index) sum[index - 1] = static_cast<uint8_t>(total);
    total >>= 8;
  }
  total += row.overflow;
  sum[n.size() - 1] = static_cast<uint8_t>(total);
  return static_cast<uint8_t>(total >> 8);
}

}  // namespace mysql_direct
