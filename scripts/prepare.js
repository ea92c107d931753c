// Runs at the end of an install, and before `npm pack`. Only the second can find a checkout with no tools.
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { bundle } from "./bundle.js";
import { install, root } from "./install.js";

if (!existsSync(join(root, "node_modules", "esbuild"))) install();
rmSync(join(root, "dist"), { recursive: true, force: true });
await bundle();
