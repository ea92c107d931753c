// Ways to spoil a request. None of them makes an address: an odd text is no URL, and a text is only ever added to
// or replaced, so a stand-in's URL, which has a path, keeps its host and port.

const RAW = "raw-json:";
/** JSON that JavaScript cannot hold or would not write. */
const raw = (text) => RAW + Buffer.from(text).toString("hex");
const nested = (depth, open, close) => raw(`${open.repeat(depth)}1${close.repeat(depth)}`);

const NUMBERS = `0 -0 -1 1 0.5 1001 2147483648 -2147483649 4294967296 9007199254740991 9007199254740993
  9223372036854775808 -9223372036854775809 1e18 1e21 1e308 1e999 -1e999 1e-999 ${"9".repeat(400)}`.split(
  /\s+/,
);

/** Without repeats, so that a database cannot compress it to fit an index. */
const longText = (length) =>
  Array.from({ length }, (_, index) => String.fromCodePoint(0x4e00 + ((index * index * 7919) % 20_011))).join(
    "",
  );

const TEXTS = [
  ...[
    "",
    " ",
    "\0",
    "a\0b",
    "\ud83d",
    "\udc00x",
    "😀",
    "é",
    "\u202e",
    "\ufeff",
    "a\r\nb: c",
    "\\",
    "\\u",
    '"',
    "'",
  ],
  ...[
    "__proto__",
    "constructor",
    "toString",
    "null",
    "NaN",
    "*",
    "%",
    "_",
    ".",
    "a.b",
    "a/b",
    "[0]",
    "<b>",
    "$&",
  ],
  ...[
    "${{",
    "${{ 1 / 0 }}",
    "${{ inputs.a.b }}",
    "${{ secrets.none }}",
    "${{ [1].map(x, x) }}",
    "trn:",
    "trn:a:b:c",
  ],
  ...["0s", "-1s", "1ms", "36500d", "99999999999999d", "oldest", "now", "0 0 30 2 *", "*/0 * * * *"],
  ...["0000-01-01T00:00:00Z", "9999-12-31T23:59:59.999Z", "2026-02-30T25:61:61Z", "1969-12-31T23:59:60Z"],
  ...["00000000-0000-0000-0000-000000000000", `00-${"0".repeat(32)}-${"0".repeat(16)}-01`],
  ...["a".repeat(257), "\0".repeat(250), longText(250)],
  // What a database is likeliest to refuse comes up most often.
  ...Array(6)
    .fill(["a\0b", "a\ud83d", longText(1200)])
    .flat(),
];

const VALUES = [
  ...[null, true, false, [], {}, [null], [[]], { "": "" }, { "\0": "\ud83d" }, { toString: 1, valueOf: 1 }],
  ...[raw('{"__proto__":{"polluted":true}}'), raw('{"constructor":{"prototype":{"polluted":true}}}')],
  ...[raw('{"a":1,"a":2}'), { $ref: "#" }, { type: "string", pattern: "(" }, { length: 1e9 }],
  ...[55, 62, 63, 64, 20_000].flatMap((depth) => [nested(depth, "[", "]"), nested(depth, '{"a":', "}")]),
  Array(2000).fill(0),
  longText(20_000),
];

const BAD_ESCAPES = ["%", "%2", "%zz", "%00", "%ff", "%c0%af", "%ed%a0%bd", "%25", "%2f", "%0d%0a", "%e2%82"];

export function toJson(value) {
  const unwrap = (_, hex) => Buffer.from(hex, "hex").toString();
  return JSON.stringify(value)?.replace(new RegExp(`"${RAW}([0-9a-f]+)"`, "g"), unwrap);
}

export function oddValue(random) {
  return random.pick([
    () => random.pick(TEXTS),
    () => raw(random.pick(NUMBERS)),
    () => random.pick(VALUES),
  ])();
}

/** A copy with one change, anywhere in it. Half of the changes keep the type, to get past the check of the shape. */
export function damaged(random, value) {
  const keys = typeof value === "object" && value !== null ? Object.keys(value) : [];
  if (keys.length > 0 && random.chance(0.9)) {
    const key = random.pick(keys);
    const entries = Object.entries(value).flatMap(([name, inner]) => {
      if (name !== key) return [[name, inner]];
      if (random.chance(0.85)) return [[name, damaged(random, inner)]];
      const added = [random.pick(TEXTS), random.pick([inner, oddValue(random)])];
      return random.pick([[], [added], [[name, inner], added]]);
    });
    return Array.isArray(value) ? entries.map(([, inner]) => inner) : Object.fromEntries(entries);
  }
  if (random.chance(0.4)) return oddValue(random);
  if (typeof value === "number") return raw(random.pick(NUMBERS));
  if (typeof value === "string") return random.pick(["", value]) + random.pick(TEXTS);
  return { ...value, [random.pick(TEXTS)]: oddValue(random) };
}

/** No longer JSON, or not in UTF-8. */
export function damagedBytes(random, text = "") {
  const bytes = Buffer.from(text);
  return random.pick([
    () => bytes.subarray(0, random.between(0, bytes.length)),
    () => Buffer.concat([bytes, Buffer.from([0xff, 0xc0])]),
    () => Buffer.from(`\ufeff${text}`, "utf16le").subarray(0, random.pick([undefined, -1])),
    () => Buffer.from(random.several(1, 40, () => random.between(0, 255))),
    () =>
      Buffer.from(random.pick(["", "a: &a [*a]", "? [1]\n: 2", "a=%zz&__proto__=1", "payload=%7B", "\0"])),
  ])();
}

/** For a segment of a path, or a value in a query. */
export function damagedInUrl(random, encoded = "") {
  if (random.chance(0.3)) return random.pick(NUMBERS);
  const odd = random.chance(0.3)
    ? random.pick(BAD_ESCAPES)
    : encodeURIComponent(random.pick(TEXTS).toWellFormed());
  return random.pick(["", encoded]) + odd;
}

const HEADERS = `accept authorization content-encoding content-type cookie host idempotency-key last-event-id
  mcp-protocol-version mcp-session-id origin prefer traceparent tracestate webhook-id x-agent x-sop-token
  x-tenant`.split(/\s+/);

export function damagedHeaders(random, headers) {
  const name = random.pick([...HEADERS, ...Object.keys(headers)]);
  const text = random.pick([...TEXTS, ...NUMBERS, ...BAD_ESCAPES, "wait=-1", "Bearer", "a=b; =;"]);
  // A header holds bytes, and no control character. A wait that was asked for is no hang, so none is.
  const value = Buffer.from(text.replace(/\p{Cc}/gu, "\t")).toString("latin1");
  return { ...headers, [name]: name === "prefer" ? `${value}, wait=0` : value };
}
