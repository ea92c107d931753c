export const partners = `SELECT 1`;
