// The protocol's JSON reader needs this as it loads, and browsers leave it out of pages that came over plain HTTP.
crypto.randomUUID ??= () => {
  const [a, b, c, d, e] = crypto.getRandomValues(new Uint32Array(5));
  return `${a}-${b}-${c}-${d}-${e}`;
};
