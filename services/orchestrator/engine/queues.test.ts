import fc from "fast-check";
import { expect, test } from "vitest";
import { Queues } from "./queues.ts";

const moves = fc.array(
  fc.tuple(fc.constantFrom("push", "push", "shift", "leave"), fc.constantFrom("a", "1 a"), fc.nat(9)),
  { maxLength: 60, size: "max" },
);

test("queues behave as arrays do, and a layer leaves its base alone until it is absorbed", () => {
  const property = fc.property(moves, (script) => {
    const base = new Queues();
    const model = { a: [], "1 a": [] };
    for (const [move, name, pick] of script) {
      const [layer, members, before] = [new Queues(base), model[name], base.get(name)];
      const value = [null, [pick], pick][pick % 3];
      if (move === "push") members.push({ value, position: layer.push(name, value) });
      else if (move === "leave" && pick < members.length)
        layer.remove(name, members.splice(pick, 1)[0].position);
      else {
        members.shift();
        layer.remove(name);
      }
      expect(base.get(name)).toEqual(before);
      base.absorb(layer);
      expect(base.get(name)).toEqual(members.map((member) => member.value));
      expect(base.oldest(name)).toEqual(members[0]?.value);
    }
  });
  fc.assert(property, { seed: 20_240_607, numRuns: 100 });
});
