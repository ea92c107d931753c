import fc from "fast-check";
import { expect, test } from "vitest";
import { StepNames } from "./names.ts";

test("whatever the names, no two steps share an id, and a name that is free is kept", () => {
  const name = fc.constantFrom("a", "a:1", "a:2", "a:1:1", "b");
  fc.assert(
    fc.property(fc.array(name, { maxLength: 30 }), (asked) => {
      const names = new StepNames();
      const ids = asked.map((each) => names.take(each));
      expect(new Set(ids).size).toBe(asked.length);
      for (const [index, each] of asked.entries())
        expect(ids[index] === each).toBe(!ids.slice(0, index).includes(each));
    }),
    { seed: 1 },
  );
});
