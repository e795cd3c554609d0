import fc from "fast-check";

const COLUMNS = {
  tiny: "TINYINT",
  word: "SMALLINT UNSIGNED",
  padded: "INT(6) ZEROFILL",
  big: "BIGINT",
  money: "DECIMAL(6,2)",
  single: "FLOAT",
  wide: "DOUBLE",
  flags: "BIT(10)",
  code: "CHAR(4)",
  name: "VARCHAR(8)",
  western: "VARCHAR(8) CHARACTER SET latin1",
  note: "TEXT",
  raw: "VARBINARY(8)",
  photo: "BLOB",
  state: "ENUM('on','off')",
  days: "SET('on','a','b')",
  day: "DATE",
  clock: "TIME(2)",
  seen: "DATETIME(3)",
  stamp: "TIMESTAMP NULL",
  era: "YEAR",
  doc: "JSON",
};

export const SCHEMA = `CREATE DATABASE lab;
CREATE TABLE lab.every (id INT AUTO_INCREMENT PRIMARY KEY, ${Object.entries(COLUMNS).map((column) => column.join(" "))});
CREATE TABLE lab.room (id BIGINT UNSIGNED AUTO_INCREMENT PRIMARY KEY, name VARCHAR(8) NOT NULL UNIQUE, n INT CHECK (n < 99));
CREATE TABLE lab.log (room BIGINT UNSIGNED NOT NULL, v INT NOT NULL, FOREIGN KEY r (room) REFERENCES lab.room (id) ON DELETE CASCADE);
CREATE TABLE lab.old (v INT) ENGINE=MyISAM;
CREATE VIEW lab.names AS SELECT name FROM lab.room;
CREATE TRIGGER lab.twice BEFORE INSERT ON lab.old FOR EACH ROW SET NEW.v = NEW.v * 2;
CREATE FUNCTION lab.half(x INT) RETURNS INT DETERMINISTIC RETURN x DIV 2;
DELIMITER $$
CREATE PROCEDURE lab.report(x INT) BEGIN SELECT x; SELECT name FROM lab.room ORDER BY id; IF x > 5 THEN SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = 'too much'; END IF; END$$
DELIMITER ;
`;

export const STATEMENTS = `SELECT DATABASE(), LAST_INSERT_ID(), @unset
SELECT * FROM room
USE nowhere
USE lab
SELECT * FROM every
INSERT INTO room (name) VALUES ('attic'), ('café')
SELECT LAST_INSERT_ID(), ROW_COUNT()
INSERT INTO room (name) VALUES ('attic')
INSERT IGNORE INTO room (name) VALUES ('attic'), ('much too long')
SELECT ROW_COUNT()
INSERT INTO room (name) VALUES ('attic') ON DUPLICATE KEY UPDATE n = 1
REPLACE INTO room (name) VALUES ('attic')
INSERT INTO room VALUES (18446744073709551000, 'far', NULL)
INSERT INTO room (name) VALUES ('next')
INSERT INTO room (name, n) VALUES ('x', 100)
INSERT INTO room (n) VALUES (1)
INSERT INTO room (name) VALUES (NULL)
INSERT INTO room (nmae) VALUES ('x')
INSERT INTO room VALUES (1)
INSERT INTO log VALUES (777, 1)
INSERT INTO log VALUES (2, nan)
INSERT INTO log VALUES (2, 5)
UPDATE room SET n = NULL WHERE id = 2
UPDATE room SET n = 4 WHERE id = 999
SELECT r.id, l.room AS id, r.name, r.name FROM room r LEFT JOIN log l ON l.room = r.id ORDER BY 1
SELECT COUNT(*), AVG(v), SUM(v), MAX(v), GROUP_CONCAT(v) FROM log
SELECT 1.50, 1e0 / 3, NULL, '', 0x00ff, -0.0, 1 / 0, REPEAT('ab', 40000)
SHOW WARNINGS
SELECT (SELECT id FROM room)
SELECT * FROM names ORDER BY 1
SELECT * FROM Room
SELECT 'it's'
SELECT 1; SELECT 2
SELEC 1
 
BEGIN
DELETE FROM room WHERE id = 2
SELECT COUNT(*) FROM log
INSERT INTO old VALUES (4)
ROLLBACK
SELECT COUNT(*), half(MAX(old.v)) FROM log, old
SET autocommit = 0, @a = 5
SELECT @a + 1, v FROM log
SET autocommit = 1
CALL report(1)
CALL report(9)
CALL report()
CALL nothing()
SET timestamp = 1700000000.5
SELECT NOW(), CURDATE(), UNIX_TIMESTAMP(), NOW(3) - INTERVAL 1 DAY
SELECT CAST(NOW(3) AS DATETIME(3)), CURDATE(), UNIX_TIMESTAMP()
CREATE TEMPORARY TABLE scratch (a INT)
CREATE TABLE IF NOT EXISTS log (a INT)
CREATE TABLE log (a INT)
TRUNCATE old
SET sql_mode = 'NO_BACKSLASH_ESCAPES'
INSERT INTO room (name) VALUES ('far too long\\')
SET sql_mode = 'STRICT_TRANS_TABLES'`.split("\n");

const quoted = (text: string) => `'${text.replace(/['\\]/g, "\\$&")}'`;
const value = fc.oneof(
  fc.integer({ min: -200, max: 300 }).map(String),
  fc.bigInt({ min: -(2n ** 64n), max: 2n ** 64n }).map(String),
  fc.double({ noNaN: true, min: -1e6, max: 1e6 }).map(String),
  fc.string({ unit: fc.constantFrom(..."ab1 '\\\0\n%é€😀"), maxLength: 10 }).map(quoted),
  fc.uint8Array({ maxLength: 9 }).map((bytes) => `X'${Buffer.from(bytes).toString("hex")}'`),
  fc
    .date({ min: new Date(1e11), max: new Date(2e12), noInvalidDate: true })
    .map((at) => quoted(at.toISOString().slice(0, 23))),
  fc.constantFrom("NULL", "DEFAULT", "'on'", "'a,b'", "'12:30:01.257'", "'2024-02-30'", `'{"a": [1]}'`),
);
const column = fc.constantFrom(...Object.keys(COLUMNS));
const id = fc.integer({ min: 1, max: 40 });

export const randomStatement = fc.oneof(
  {
    weight: 4,
    arbitrary: fc
      .tuple(fc.constantFrom("", "IGNORE"), column, value)
      .map(([how, name, v]) => `INSERT ${how} INTO every (${name}) VALUES (${v})`),
  },
  {
    weight: 2,
    arbitrary: fc.tuple(column, value, id).map(([name, v, at]) => `UPDATE every SET ${name} = ${v} WHERE id = ${at}`),
  },
  { weight: 1, arbitrary: id.map((at) => `DELETE FROM every WHERE id = ${at}`) },
  {
    weight: 2,
    arbitrary: column.map((name) => `SELECT id, ${name} FROM every WHERE ${name} IS NOT NULL ORDER BY id DESC LIMIT 5`),
  },
  {
    weight: 1,
    arbitrary: fc
      .tuple(fc.constantFrom("MIN", "COUNT", "SUM"), column)
      .map(([call, name]) => `SELECT ${call}(${name}) FROM every`),
  },
);
