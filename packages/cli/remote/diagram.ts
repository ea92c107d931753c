import type { Command } from "commander";

export function addDiagramCommand(_program: Command): void {}
