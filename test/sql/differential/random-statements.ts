// Generates statements in the forms that the servers' manuals show, and typos in them.

import { tokenizeSql } from "../../../extension/src/sql/tokens";
import type { RandomColumn, RandomTable } from "./random-tables";
import type { SeededRandom } from "./seeded-random";

/** `t` and `u` are tables; `n`, `s` and `d` are a number, a text and a date of `t`, and `m` is a number of `u`. */
const TEMPLATES = `
INSERT INTO {t} ({columns}) VALUES ({values})
INSERT INTO {t} ({columns}) VALUES ({values})
INSERT INTO shop.{t} ({columns}) VALUES ({values});
INSERT INTO {t} ({columns}) VALUES ({values}), ({values})
INSERT INTO {t} VALUES (NULL, {row})
INSERT INTO {t} SET {pairs}
INSERT IGNORE INTO {t} ({columns}) VALUES ({values})
insert into {t}({columns}) value({values})
REPLACE INTO {t} (id, {columns}) VALUES (1, {values})
INSERT INTO {t} ({columns}) VALUES ({values}) ON DUPLICATE KEY UPDATE {n} = VALUES({n})
INSERT INTO {t} ({columns}) VALUES ({values}) AS new ON DUPLICATE KEY UPDATE {n} = new.{n}
INSERT INTO {t} ({columns}) VALUES ({values}) RETURNING id
INSERT INTO {t} ({columns}) SELECT {columns} FROM {t} WHERE id = 1
UPDATE {t} SET {pairs} WHERE id = 1
UPDATE {t} SET {pairs} WHERE id = 1
UPDATE {t} SET {n} = {n} + 1, {d} = NOW() ORDER BY id DESC LIMIT 1
UPDATE {t} AS a JOIN {u} AS b ON a.id = b.id SET a.{s} = 'x' WHERE b.{m} >= 0
UPDATE {t} SET {s} = CASE WHEN {n} > 10 THEN 'high' ELSE 'low' END WHERE id IN (1, 2)
DELETE FROM {t} WHERE {d} < NOW() - INTERVAL 30 DAY
DELETE FROM {t} WHERE {condition} ORDER BY id LIMIT 10
DELETE a FROM {t} a LEFT JOIN {u} b ON a.id = b.id WHERE b.id IS NULL
DELETE FROM {t} WHERE id NOT IN (SELECT id FROM {u})
SELECT * FROM {t}
SELECT {columns} FROM shop.{t} WHERE {condition}
SELECT {n} FROM {t} WHERE {condition} AND {condition} ORDER BY {d} DESC LIMIT 1
SELECT {s}, {n} FROM {t} WHERE {condition} OR NOT ({condition}) LIMIT 5, 10
SELECT DISTINCT {s} FROM {t} ORDER BY {s} ASC LIMIT 3 OFFSET 1
SELECT COUNT(*), MIN({n}), MAX({n}) FROM {t} WHERE {condition}
SELECT {s}, AVG({n}) AS mean FROM {t} GROUP BY {s} HAVING mean > 1 ORDER BY 2
SELECT DATE({d}) AS day, ROUND(SUM({n}), 1) FROM {t} GROUP BY day WITH ROLLUP
SELECT {expression}, {expression} AS other FROM {t}
SELECT {expression} FROM {t} WHERE id = (SELECT MAX(id) FROM {t})
SELECT a.{n}, b.{m} FROM {t} a INNER JOIN {u} b ON a.id = b.id WHERE a.{s} = 'a'
SELECT {t}.{s} FROM {t} LEFT OUTER JOIN {u} USING (id)
SELECT {t}.id FROM {t}, {u} WHERE {t}.id = {u}.id
SELECT {n} FROM {t} WHERE EXISTS (SELECT 1 FROM {u} WHERE {u}.id = {t}.id)
SELECT AVG(latest.v) FROM (SELECT {n} AS v FROM {t} ORDER BY id DESC LIMIT 10) AS latest
SELECT id, {n} FROM {t} UNION ALL SELECT id, {m} FROM {u} ORDER BY id
WITH recent AS (SELECT id, {n} FROM {t}) SELECT {n} FROM recent WHERE id > 0
SELECT {n}, ROW_NUMBER() OVER (PARTITION BY {s} ORDER BY {d}) AS place FROM {t}
SELECT GROUP_CONCAT(DISTINCT {s} ORDER BY {s} SEPARATOR ';') FROM {t}
SELECT {n} INTO @last FROM {t} LIMIT 1
SELECT {n} FROM {t} WHERE id = 1 FOR UPDATE
SELECT NOW(), @@version, LAST_INSERT_ID()
SET @level = (SELECT MAX({n}) FROM {t})
SET time_zone = '+01:00'
CALL store(1, 'a')
USE shop`
  .trim()
  .split("\n");

const CONDITIONS =
  "id = 1 | {n} > 5 | {n} BETWEEN 1 AND 9 | {s} = 'a' | {s} LIKE 'a%' | {s} IS NOT NULL | {n} IN (1, 2, 3) | {d} >= '2024-01-01' | {d} > DATE_SUB(NOW(), INTERVAL 1 HOUR) | DATE({d}) = CURDATE() | {n} <> 0 && id != 2".split(
    " | ",
  );
const EXPRESSIONS =
  "{n} * 1.8 + 32 | IFNULL({n}, 0) | CONCAT({s}, '-', id) | DATE_FORMAT({d}, '%H:%i') | UNIX_TIMESTAMP({d}) | TIMESTAMPDIFF(MINUTE, {d}, NOW()) | CAST({n} AS SIGNED) | IF({n} > 1, 'on', 'off') | SUBSTRING({s}, 1, 2) | EXTRACT(HOUR FROM {d}) | {n} DIV 2 | TRIM(LEADING 'a' FROM {s}) | COALESCE({s}, 'none') | LEFT({s}, 3)".split(
    " | ",
  );
const STRAY = ", ( ) = ' ` AND FROM WHERE SET order desc group 1 x".split(" ");

function fillTemplate(
  random: SeededRandom,
  template: string,
  [table, other]: RandomTable[],
  boundaryRate: number,
): string {
  const chosen = table.columns.filter(
    (column) => random.chance(column.isRequired ? 1 - boundaryRate / 2 : 0.5) || column === table.columns[0],
  );
  const value = (column: RandomColumn) =>
    random.pick(random.chance(boundaryRate) ? column.boundaryValues : column.validValues);
  const parts: Record<string, () => string> = {
    t: () => table.name,
    u: () => other.name,
    n: () => table.columns[0].name,
    s: () => table.columns[1].name,
    d: () => table.columns[2].name,
    m: () => other.columns[0].name,
    columns: () => chosen.map(({ name }) => name).join(", "),
    values: () => chosen.map(value).join(", "),
    row: () => table.columns.map(value).join(", "),
    pairs: () => chosen.map((column) => `${column.name} = ${value(column)}`).join(", "),
    condition: () => expand(random.pick(CONDITIONS)),
    expression: () => expand(random.pick(EXPRESSIONS)),
  };
  const expand = (text: string): string => text.replace(/\{(\w+)\}/g, (_, part) => parts[part]());
  return expand(template);
}

function injectTypo(random: SeededRandom, sql: string): string {
  const tokens = tokenizeSql(sql);
  const pickToken = (kinds?: string[]) =>
    random.pick(tokens.filter(({ kind }) => !kinds || kinds.includes(kind))) ?? random.pick(tokens);
  const replaceToken = (token: (typeof tokens)[number], to: (text: string) => string) =>
    sql.slice(0, token.start) + to(token.text) + sql.slice(token.start + token.text.length);
  const removeCharacter = (text: string, index: number) => text.slice(0, index) + text.slice(index + 1);
  return random.pick([
    () => replaceToken(pickToken(), () => ""),
    () => replaceToken(pickToken(), (text) => `${text} ${text}`),
    () => replaceToken(pickToken(), (text) => `${random.pick(STRAY)} ${text}`),
    () => replaceToken(pickToken(), () => random.pick(STRAY)),
    () => replaceToken(pickToken(["word"]), (text) => removeCharacter(text, random.below(text.length))),
    () => replaceToken(pickToken(["word"]), (text) => `${text}s`),
    () =>
      replaceToken(pickToken(["word"]), (text) =>
        text === text.toLowerCase() ? text.toUpperCase() : text.toLowerCase(),
      ),
    () => replaceToken(pickToken(["word"]), (text) => `'${text}'`),
    () =>
      replaceToken(pickToken(["string", "name"]), (text) =>
        random.pick([text.slice(1, -1), text.slice(1), text.slice(0, -1), `\`${text.slice(1, -1)}\``]),
      ),
    () => removeCharacter(sql, random.pick([...sql.matchAll(/ /g)]).index),
    () => sql.slice(0, pickToken().start) || sql,
  ])();
}

/** A third of the statements are valid, a third have boundary values, and a third have a typo. */
export function createRandomStatement(random: SeededRandom, tables: RandomTable[]) {
  const kind = random.below(3);
  const templates = kind === 1 ? TEMPLATES.filter((template) => /\{(values|row|pairs)\}/.test(template)) : TEMPLATES;
  const sql = fillTemplate(random, random.pick(templates), random.some(tables, 2), kind === 1 ? 0.25 : 0);
  return kind === 2 ? injectTypo(random, sql) : sql;
}
