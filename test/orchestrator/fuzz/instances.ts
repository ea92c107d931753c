/**
 * A value that fits the schema, or nearly. A field that `known` has a fitting value for gets it, which is how a
 * request comes to name stored records.
 */
export function instanceOf(random, document, root, known) {
  const make = (schema, name, depth) => {
    if (schema.$ref) {
      const [, ...keys] = schema.$ref.split("/");
      const target = keys.reduce((parent, key) => parent?.[key], document);
      return depth > 6 ? {} : make(target ?? {}, name, depth + 1);
    }
    if ("const" in schema) return schema.const;
    if (schema.enum) return random.pick(schema.enum);
    const choices = schema.anyOf ?? schema.oneOf;
    if (choices && !schema.properties) return make(random.pick(choices), name, depth + 1);

    const [type] = [schema.type].flat();
    const value = Object.hasOwn(known, name) ? known[name] : undefined;
    const kind = Array.isArray(value) ? "array" : Number.isInteger(value) ? "integer" : typeof value;
    if (value !== undefined && (type ?? kind) === kind) return value;
    if (type === "string") return "text";
    if (type === "integer" || type === "number") return Math.max(schema.minimum ?? 1, 1);
    if (type === "boolean") return random.chance(0.5);
    if (type === "array") return random.several(1, 2, () => make(schema.items ?? {}, "", depth + 1));
    if (!schema.properties) return { note: "text", count: 1 };
    const fields = Object.entries(schema.properties).filter(
      ([key]) => schema.required?.includes(key) || random.chance(0.35),
    );
    return Object.fromEntries(fields.map(([key, inner]) => [key, make(inner, key, depth + 1)]));
  };
  return make(root, "", 0);
}
