import { expect, it } from "vitest";
import { renderText } from "../../extension/src/sketch/string-template";
import { analyzeSketch } from "../testbed/sketches";

const DECLARATIONS = `
  int size = 1;
  int number() { return 1; }
  namespace a { int size = 2; int number() { return 2; } int own() { return number() * 10 + size; } }
  namespace b { namespace c { int size = 3; int number(); int outer() { return ::number() * 10 + ::size; } } }
  int b::c::number() { return size; }
  enum class Link { Down, Idle };
  enum class Door { Open, Shut, Idle };
  struct Base { int number() { return 4; } static int shared() { return 5; } };
  struct Derived : Base { int number() { return Base::number() + a::number(); } static int shared() { return 7; } } derived;`;

it.each([
  ["number()", 1],
  ["size", 1],
  ["a::number()", 2],
  ["a::size", 2],
  ["a::own()", 22],
  ["b::c::number()", 3],
  ["b::c::outer()", 11],
  ["(int)Link::Idle", 1],
  ["(int)Door::Idle", 2],
  ["derived.number()", 6],
  ["Base::shared()", 5],
  ["Derived::shared()", 7],
])("takes %s for the one of that name that C++ means", async (expression, value) => {
  const { model } = await analyzeSketch(`${DECLARATIONS}
    void setup() { login(); MySQL_Cursor(&conn).execute((String("DO ") + ${expression}).c_str()); }
    void loop() {}`);
  expect(model.queries[0].variants.map((text) => renderText(text))).toEqual([`DO ${value}`]);
});
