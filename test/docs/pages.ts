import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

export const ROOT = join(import.meta.dirname, "../..");

export const read = (path) => readFileSync(join(ROOT, path), "utf8");

export const filesIn = (folder, ending) =>
  readdirSync(join(ROOT, folder))
    .filter((name) => name.endsWith(ending))
    .map((name) => `${folder}/${name}`);

export const PAGES = ["README.md", ...filesIn("docs", ".md")].filter((path) => existsSync(join(ROOT, path)));

export const GUIDES = filesIn("docs/guides", ".md");
