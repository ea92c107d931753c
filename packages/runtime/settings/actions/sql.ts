export const SQL_SETTINGS = {};
