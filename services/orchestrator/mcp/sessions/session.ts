import type { LoggingLevel } from "@modelcontextprotocol/sdk/types.js";

const MAX_AGENTS = 32;

/** What decides which notifications a client gets. */
export interface Interests {
  /** Its own name, and then the others that it has acted under. */
  agents: string[];
  level: LoggingLevel;
}

export interface Session {
  interests(): Promise<Interests>;
  /** Call before acting under the name, so that nothing that follows from the act is missed. */
  adopt(agent: string): Promise<void>;
  setLevel(level: LoggingLevel): Promise<void>;
}

export function withAgent(agents: string[], agent: string): string[] {
  if (agents.includes(agent)) return agents;
  return [...agents.slice(0, 1), ...[...agents.slice(1), agent].slice(-MAX_AGENTS)];
}

/** A session that lasts as long as one connection. */
export function connectionSession(agent: string): Session {
  const interests: Interests = { agents: [agent], level: "info" };
  return {
    interests: async () => interests,
    async adopt(name) {
      interests.agents = withAgent(interests.agents, name);
    },
    async setLevel(level) {
      interests.level = level;
    },
  };
}
