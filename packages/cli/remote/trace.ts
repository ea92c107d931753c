import type { Command } from "commander";

export function addTraceCommands(_program: Command): void {}
