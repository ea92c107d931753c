export const traces = `SELECT 1`;
