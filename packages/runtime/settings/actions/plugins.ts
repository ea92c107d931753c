export const PLUGIN_SETTINGS = {};
