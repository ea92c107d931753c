import { Layered } from "./layered.ts";

/** The positions that a queue takes up: from its oldest member to the one that the next will get. */
interface Span {
  first: number;
  next: number;
}

const EMPTY: Span = { first: 0, next: 0 };

/** Named queues on top of others, which they never touch. Joining and leaving cost the same at any length. */
export class Queues<Value> {
  readonly #spans: Layered<Span>;
  /** By position and name. One that has left is null. */
  readonly #members: Layered<{ value: Value } | null>;

  constructor(base?: Queues<Value>) {
    this.#spans = new Layered(base ? base.#spans : undefined);
    this.#members = new Layered(base ? base.#members : undefined);
  }

  /** Returns its position, by which it can leave early. */
  push(name: string, value: Value): number {
    const { first, next } = this.#span(name);
    this.#members.set(keyOf(name, next), { value });
    this.#spans.set(name, { first, next: next + 1 });
    return next;
  }

  oldest(name: string): Value | undefined {
    return this.#members.get(keyOf(name, this.#span(name).first))?.value;
  }

  /** Without a position, the oldest leaves. */
  remove(name: string, position = this.#span(name).first): void {
    let { first, next } = this.#span(name);
    this.#members.set(keyOf(name, position), null);
    while (first < next && !this.#members.get(keyOf(name, first))) first++;
    this.#spans.set(name, { first, next });
  }

  /** Every member, oldest first. This one visits them all. */
  get(name: string): Value[] {
    const { first, next } = this.#span(name);
    const members = Array.from({ length: next - first }, (_, n) => this.#members.get(keyOf(name, first + n)));
    return members.flatMap((member) => (member ? [member.value] : []));
  }

  absorb(layer: Queues<Value>): void {
    this.#spans.absorb(layer.#spans);
    this.#members.absorb(layer.#members);
  }

  #span(name: string): Span {
    return this.#spans.get(name) ?? EMPTY;
  }
}

function keyOf(name: string, position: number): string {
  return `${position} ${name}`;
}
