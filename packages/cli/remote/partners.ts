import type { Command } from "commander";

export function addPartnerCommands(_program: Command): void {}
