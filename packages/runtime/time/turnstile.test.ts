import fc from "fast-check";
import { expect, test } from "vitest";
import { PER_TURN, Turnstile } from "./turnstile.ts";

function setUp() {
  let due = [];
  const turnstile = new Turnstile({ soon: (callback) => due.push(callback) });
  const turn = () => {
    const callbacks = due;
    due = [];
    for (const callback of callbacks) callback();
  };
  const ran = [];
  let given = 0;
  const pass = (count) => {
    for (let n = 0; n < count; n++) {
      const task = given++;
      turnstile.pass(() => ran.push(task));
    }
  };
  return { turnstile, turn, ran, pass, isIdle: () => due.length === 0 };
}

test("a few tasks run at once, and those behind them wait until what the first began has been sent off", () => {
  const { turnstile, turn, ran, pass } = setUp();
  pass(PER_TURN + 3);
  turn();
  expect([ran.length, turnstile.size]).toEqual([PER_TURN, 3]);
  turn();
  expect([ran.length, turnstile.size]).toEqual([PER_TURN + 3, 0]);
});

test("a long queue passes in larger parts", () => {
  const { turn, ran, pass } = setUp();
  pass(PER_TURN + 4000);
  turn();
  turn();
  expect(ran).toHaveLength(PER_TURN + 1000);
});

test("however tasks arrive, each runs once and in order, and then nothing is scheduled", () => {
  const property = fc.property(fc.array(fc.nat(100)), (arrivals) => {
    const { turn, ran, pass, isIdle } = setUp();
    for (const count of arrivals) {
      pass(count);
      turn();
    }
    for (let turns = 0; turns < 1000 && !isIdle(); turns++) turn();
    const total = arrivals.reduce((sum, count) => sum + count, 0);
    expect(ran).toEqual(Array.from({ length: total }, (_, index) => index));
    expect(isIdle()).toBe(true);
  });
  fc.assert(property, { seed: 1 });
});
