#pragma once

#include "../query/results.h"
#include "../query/statement.impl.h"
#include "insert_target.h"
#include "table_check.h"

namespace mysql_direct {
namespace {

MYSQL_DIRECT_DEFINE_ERROR(kUnsuitableTable, MYSQL_ERROR_QUEUE_TABLE,
                          "The queue's first ? needs a BIGINT UNIQUE column, its second a DATETIME");

// Placeholders for repeated parts of kTableQuery, which is terse because a queue nearly fills an Uno's flash.
constexpr char kNumberColumnMarker = '\1', kTimeColumnMarker = '\2', kSchemaMarker = '\3', kTableMarker = '?';

// Returns one value with the layout of TableReport.
const char kTableQuery[] PROGMEM =
    "SELECT CONCAT("
    // The column holds 19 digits and has a unique key of its own. COLUMN_KEY serves if no key is visible.
    "IFNULL((SELECT(IFNULL(CHARACTER_MAXIMUM_LENGTH,NUMERIC_PRECISION-NUMERIC_SCALE)>18 AND("
    "COLUMN_NAME IN(SELECT MAX(COLUMN_NAME)\3STATISTICS?AND NON_UNIQUE=0 GROUP BY INDEX_NAME HAVING COUNT(*)=1)"
    "OR COLUMN_KEY>''AND NOT EXISTS(SELECT 1\3STATISTICS?)"
    "OR EXISTS(SELECT 1\3TABLES?AND TABLE_TYPE='VIEW')))IS TRUE\3COLUMNS?\1),1),"
    // The time column is neither numeric nor a string too short for a time.
    "IFNULL((SELECT IFNULL(CHARACTER_MAXIMUM_LENGTH,NUMERIC_PRECISION)>25\3COLUMNS?\2),1),"
    "(SELECT DATA_TYPE\3COLUMNS?\2)<=>'timestamp',"
    "FROM_UNIXTIME(UNIX_TIMESTAMP()+7200)=NOW()+INTERVAL 2 HOUR,"
    // 60 random bits after a 1: always 19 digits, and within a signed BIGINT.
    "CONV(CONCAT(1,LEFT(SHA2(UUID(),256),15)),16,10),"
    "CAST(QUOTE((SELECT COLUMN_NAME\3COLUMNS?AND COLUMN_KEY='PRI'AND EXTRA LIKE'auto%'))AS BINARY(16)))a";
constexpr uint8_t kTableReportSize = sizeof(TableReport) - 1;

class TableQuery {
 public:
  TableQuery(Session& session, Text insert) : session_(session), insert_(insert), target_() {}

  MYSQL_DIRECT_NOINLINE void parse_insert() {
    session_.begin_packet();
    InsertParser(session_, insert_).parse(target_);
    session_.discard_packet();
  }

  void send() {
    session_.begin_packet();
    do {
      session_.put(kQueryCommand);
      put_template();
    } while (session_.end_packet() == Session::kWriteAgain);
  }

 private:
  void put_template() {
    const char* text = kTableQuery;
    while (const char character = static_cast<char>(pgm_read_byte(text++))) {
      if (character == kTableMarker) {
        put_condition(F(" WHERE TABLE_NAME="), target_.table);
        put_condition(F("AND TABLE_SCHEMA="), target_.database);
      } else if (character == kSchemaMarker) {
        session_.put_text(F(" FROM information_schema."));
      } else if (character == kNumberColumnMarker || character == kTimeColumnMarker) {
        put_column_condition(target_.columns[character - kNumberColumnMarker]);
      } else {
        session_.put(static_cast<uint8_t>(character));
      }
    }
  }

  void put_column_condition(const InsertTarget::Column& column) {
    if (column.name) return put_condition(F("AND COLUMN_NAME="), column.name);
    session_.put_text(F("AND EXTRA NOT LIKE'%INVISIBLE%'ORDER BY ORDINAL_POSITION LIMIT 1 OFFSET "));
    // An unknown column gets an offset past the end.
    Parameter(static_cast<unsigned>(column.position) - 1).write_to(session_);
  }

  // Writes `name` as a string literal. A quote or backslash ends it early, so that such a name is not found.
  MYSQL_DIRECT_NOINLINE void put_condition(const __FlashStringHelper* prefix, const char* name) {
    session_.put_text(prefix);
    if (!name) return session_.put_text(F("DATABASE()"));
    Text text = insert_.at(name);
    char character = text.consume();
    const char quote = is_word_character(character) ? '\0' : character;
    if (quote) character = text.consume();
    session_.put('\'');
    for (; character && character != quote && character != '\'' && character != '\\' &&
           (quote || is_word_character(character));
         character = text.consume()) {
      session_.put(static_cast<uint8_t>(character));
    }
    session_.put('\'');
  }

  Session& session_;
  const Text insert_;
  InsertTarget target_;
};

}  // namespace

MYSQL_DIRECT_NOINLINE bool check_table(Session& session, Text insert, TableReport& report) {
  if (!begin_command(session)) return false;
  TableQuery query(session, insert);
  query.parse_insert();
  query.parse_insert();
  query.send();
  // Not through next_row() and read_value(), which would link a kilobyte of code.
  read_reply(session);
  while (session.phase == Phase::kColumns) read_next_item(session);
  if (session.phase == Phase::kRows && read_next_item(session) && session.read_byte() == kTableReportSize) {
    session.read(&report, kTableReportSize);
    skip_results(session);
    if (report.is_number_column_suitable == '0' || report.is_time_column_suitable == '0')
      session.report(kUnsuitableTable);
  } else if (session.error_number() == 0) {
    session.fail_bad_reply();
  }
  return session.error_number() == 0;
}

}  // namespace mysql_direct
