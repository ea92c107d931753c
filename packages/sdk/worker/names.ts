/** Gives the steps of one run of a function their ids: `name`, then `name:1`, `name:2` and so on. */
export class StepNames {
  /** For each id that is taken, the number to try first when it is asked for again. */
  readonly #taken = new Map<string, number>();

  take(name: string): string {
    let number = this.#taken.get(name);
    let id = name;
    if (number !== undefined) {
      // The function may have used such an id as a name of its own.
      do id = `${name}:${number++}`;
      while (this.#taken.has(id));
      this.#taken.set(name, number);
    }
    this.#taken.set(id, 1);
    return id;
  }
}
