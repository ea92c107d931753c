export const formats = "ALTER TABLE workflows ADD COLUMN format TEXT";
