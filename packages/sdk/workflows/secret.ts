const BRAND = Symbol.for("waybill.secret");

/** Stands for a value in the vault. Only code can make one, so no data that passes through can name a secret. */
export interface Secret {
  readonly parts: readonly (string | { secret: string })[];
}

/** For the input of `step.action`, where the executor replaces it. `prefix` is text to put before it. */
export function secret(name: string, { prefix }: { prefix?: string } = {}): Secret {
  return Object.assign({ [BRAND]: true }, { parts: [...(prefix ? [prefix] : []), { secret: name }] });
}

export function isSecret(value: object): value is Secret {
  return BRAND in value;
}
