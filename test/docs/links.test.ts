import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { GUIDES, PAGES, ROOT, read } from "./pages.ts";

const proseOf = (path) => read(path).replace(/^ *```[\s\S]*?^ *```/gm, "");

/** As GitHub makes them from headings. */
const anchorsOf = (path) =>
  [...proseOf(path).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );

test.each([...PAGES, ...GUIDES])(
  "every relative link in %s leads to a file, and to a heading if it names one",
  (page) => {
    const links = [...proseOf(page).matchAll(/`[^`\n]*`|\]\(([^)\s]+)\)/g)].flatMap(([, link]) => link ?? []);
    const broken = links.filter((link) => {
      if (/^[a-z]+:/.test(link)) return false;
      const [file, anchor] = link.split("#");
      const target = file ? join(dirname(page), file) : page;
      if (!existsSync(join(ROOT, target))) return true;
      return anchor !== undefined && target.endsWith(".md") && !anchorsOf(target).includes(anchor);
    });
    expect(broken).toEqual([]);
  },
);
