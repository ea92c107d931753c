import fc from "fast-check";
import { expect, test } from "vitest";
import { compileWorkflow } from "../definitions/compile/workflow.ts";
import { toAscii } from "./formats/ascii.ts";
import { toMermaid } from "./formats/mermaid.ts";
import { toPng } from "./formats/png.ts";
import { toSvg } from "./formats/svg.ts";
import { layOut } from "./layout/layout.ts";
import { workflowDiagram } from "./model/build.ts";
import { columns } from "./text.ts";

const SEEDED = { seed: 7, numRuns: 100 };

const diagramOf = (steps) => workflowDiagram(compileWorkflow({ name: "sample", steps }), undefined);
const titled = (title) => diagramOf([{ id: "end", task: { title } }]);

const touches = (a, b) =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

test("in any graph of needs, boxes stay apart, and arrows join the right ones without crossing any", () => {
  const step = fc.record({ picks: fc.array(fc.nat(), { maxLength: 2 }), undone: fc.boolean() });
  const property = fc.property(fc.array(step, { minLength: 1, maxLength: 18, size: "max" }), (drawn) => {
    const steps = drawn.map(({ picks, undone }, n) => ({
      id: `s${n}`,
      set: n,
      compensate: undone ? { action: "core.echo" } : undefined,
      needs: n === 0 ? [] : [...new Set(picks.map((pick) => `s${pick % n}`))],
    }));
    const { boxes, arrows, width, height } = layOut(diagramOf(steps.toReversed()).flow);
    for (const box of boxes) {
      expect(boxes.filter((other) => touches(box, other))).toHaveLength(1);
      expect(box.x >= 0 && box.x + box.width <= width && box.y + box.height <= height).toBe(true);
    }
    for (const { from, to, points } of arrows) {
      const met = points.slice(1).flatMap(([toX, toY], n) => {
        const [x, y] = points[n];
        expect(x === toX || y === toY).toBe(true);
        const size = { width: Math.abs(x - toX) + 1, height: Math.abs(y - toY) + 1 };
        return boxes.filter((box) => touches(box, { x: Math.min(x, toX), y: Math.min(y, toY), ...size }));
      });
      expect(met.map(({ node }) => node.name)).toEqual([from.name, to.name]);
    }
    const joined = arrows.filter(({ from, to }) => from.step && to.step);
    expect(joined.map(({ from, to }) => `${from.step}>${to.step}`).sort()).toEqual(
      steps.flatMap(({ id, needs }) => needs.map((need) => `${need}>${id}`)).sort(),
    );
  });
  fc.assert(property, SEEDED);
});

test("any text stays text, and keeps its box square", () => {
  const markup = ['"]', "<b>", "&lt;", "#35;", "%%{", "`", "$$", "\\n", "fa:fa-x", "direction LR", "]]>"];
  const odd = ["\0", "\u001b[2J", "\u009b", "\ud800", "\uffff", "\u202e", "\n", "日本", "e\u0301", "🎉", " "];
  const text = fc.array(fc.constantFrom(...markup, ...odd), { minLength: 1, maxLength: 40 });
  const property = fc.property(text, (pieces) => {
    const diagram = titled(pieces.join(""));
    const [ascii, mermaid, { svg }] = [toAscii(diagram), toMermaid(diagram), toSvg(diagram)];
    for (const output of [ascii, mermaid, svg])
      expect(output.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\p{Cs}\uffff\u202e]/u);
    const rows = ascii.split("\n").filter((row) => /^[┌│└]/.test(row));
    expect(new Set(rows.map(columns)).size).toBe(1);
    expect(svg.replace(/<\/?(svg|title|g|rect|text|path|polygon)\b[^<>]*>|&#\d+;/g, "")).not.toMatch(/[<>&]/);
    const [, label] = /^ {2}n1\[\/"(.*)"\/\]$/m.exec(mermaid);
    expect(label.replace(/<br\/>|#\d+;/g, "_")).not.toMatch(/["<>&#%`$\\]|:fa-|direction /);
  });
  fc.assert(property, SEEDED);
});

test("a step that always jumps has no arrow to the next", () => {
  const steps = [
    { id: "a", set: 1, onSuccess: { goto: "c" } },
    { id: "b", set: 1, if: "true", onSuccess: "complete" },
    { id: "c", set: 1 },
  ];
  const { arrows } = layOut(diagramOf(steps).flow);
  expect(arrows.map(({ from, kind, to }) => `${from.name} ${kind} ${to.name}`).sort()).toEqual([
    "a success c",
    "b next c",
    "b success end",
    "c next end",
    "start next a",
  ]);
});

test("a case with no steps is still shown", () => {
  const diagram = diagramOf([{ id: "pick", switch: "1", cases: { 1: [] }, default: [{ id: "a", set: 1 }] }]);
  expect(toAscii(diagram)).toContain("│ case 1 ");
  expect(toMermaid(diagram)).toMatch(/n2\["no steps"\]\n +n1 -->\|"case 1"\| n2/);
});

test("wide and nested workflows are bounded too", () => {
  const many = (amount, make) => Array.from({ length: amount }, (_, n) => make(n));
  const leaves = (amount) => many(amount, (n) => ({ id: `s${n}`, set: n, needs: [] }));
  const arms = Object.fromEntries(many(30, (n) => [`arm${n}`, leaves(5)]));
  expect(toAscii(diagramOf(leaves(3000)))).toContain("2,980 more steps");
  const nested = diagramOf(many(30, (n) => ({ id: `p${n}`, parallel: arms })));
  expect(toAscii(nested)).toContain("10 more branches");
  expect(layOut(nested.flow).boxes.length).toBeLessThan(1000);
});

test("a PNG's text is drawn with the bundled font", async () => {
  const [one, other] = await Promise.all(["iii", "WWW"].map((title) => toPng(toSvg(titled(title)))));
  expect(Buffer.compare(one, other)).not.toBe(0);
});
