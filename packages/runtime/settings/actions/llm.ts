export const LLM_SETTINGS = {};
