#pragma once

#include "columns.h"
#include "results.h"

namespace mysql_direct {
namespace {

// Catalog, database and table alias.
constexpr uint8_t kTextsBeforeOrigin = 3;
// A definition ends with length (4 bytes), type, flags (2), decimals and filler (2).
constexpr uint8_t kDefinitionTailSize = 10;
constexpr uint8_t kBitType = 16, kVarStringType = 253;
constexpr uint8_t kUnsignedFlag = 0x20, kBinaryFlag = 0x80;

// A format has the size of the binary encoding in its low bits, saturated at kMaxFormatSize. 0 is decimal text.
constexpr uint8_t kMaxFormatSize = 7;
// Set if a value of that size is certainly binary.
constexpr uint8_t kCertainFlag = 8;
// BIT(1) to BIT(5), whose one byte is below '0'.
constexpr uint8_t kNarrowBitFormat = kCertainFlag;
constexpr uint8_t kMaxNarrowBitCount = 5;
constexpr uint8_t kMaxRecordedColumns = 2 * sizeof(ColumnFormats::nibbles);

uint8_t get_format_size(PacketLength size) {
  return size < kMaxFormatSize ? static_cast<uint8_t>(size) : kMaxFormatSize;
}

uint8_t read_format(Session& session) {
  session.read_bulk(nullptr, session.remaining() - kDefinitionTailSize);
  const uint8_t length = session.read_byte();
  session.skip(3);
  const uint8_t type = session.read_byte();
  const uint8_t flags = session.read_byte();
  // A hexadecimal literal is the only unsigned string.
  if (type == kVarStringType && flags & kUnsignedFlag && length) return kCertainFlag | get_format_size(length);
  if (type != kBitType) return 0;
  if (length <= kMaxNarrowBitCount) return kNarrowBitFormat;
  const bool is_certain = session.reply.formats.is_table_column && !(flags & kBinaryFlag);
  return (is_certain ? kCertainFlag : 0) | get_format_size(static_cast<uint8_t>(length + 7) / 8);
}

void record_format(ColumnFormats& formats, uint8_t format) {
  if (formats.recorded_count == kMaxRecordedColumns) {
    // The byte of a narrow BIT is no decimal text, so it is refused without a record.
    if (format & kMaxFormatSize) formats.has_unrecorded_bit_column = true;
    return;
  }
  const uint8_t index = formats.recorded_count++;
  formats.nibbles[index / 2] |= static_cast<uint8_t>(index % 2 ? format << 4 : format);
}

}  // namespace

MYSQL_DIRECT_NOINLINE bool next_column(Session& session) {
  if (session.phase != Phase::kColumns) return false;
  // Before the first definition, the current packet is the column count, which has been read to its end.
  if (session.remaining() >= kDefinitionTailSize) record_format(session.reply.formats, read_format(session));
  return read_next_item(session);
}

void read_column_origin(Session& session) {
  session.reply.formats.is_table_column = session.peek() != 0;
  skip_text(session);
}

// The texts of a definition are laid out like a row's values.
MYSQL_DIRECT_NOINLINE bool open_column_name(Session& session) {
  if (!next_column(session)) return false;
  for (uint8_t count = kTextsBeforeOrigin; count; --count) skip_text(session);
  read_column_origin(session);
  session.reply.values_left = 1;
  return session.is_open();
}

Encoding get_value_encoding(Session& session) {
  const Reply& reply = session.reply;
  const uint16_t index = static_cast<uint16_t>(reply.columns - reply.values_left);
  if (index >= kMaxRecordedColumns) {
    return reply.formats.has_unrecorded_bit_column ? Encoding::kUnknown : Encoding::kDecimal;
  }
  const uint8_t pair = reply.formats.nibbles[index / 2];
  const uint8_t format = index % 2 ? pair >> 4 : pair & 0x0F;
  if (format == kNarrowBitFormat) return is_digit(session.peek()) ? Encoding::kDecimal : Encoding::kBinary;
  if ((format & kMaxFormatSize) != get_format_size(reply.value_bytes_left)) return Encoding::kDecimal;
  return format & kCertainFlag ? Encoding::kBinary : Encoding::kAmbiguous;
}

}  // namespace mysql_direct
