/** Counts work in progress, so that it can be limited and a shutdown can wait for it. */
export class InFlight {
  #size = 0;
  #waiting: (() => void)[] = [];

  get size(): number {
    return this.#size;
  }

  async track<Result>(work: Promise<Result>): Promise<Result> {
    this.#size++;
    try {
      return await work;
    } finally {
      if (--this.#size === 0) for (const resolve of this.#waiting.splice(0)) resolve();
    }
  }

  idle(): Promise<void> {
    return this.#size === 0 ? Promise.resolve() : new Promise((resolve) => this.#waiting.push(resolve));
  }
}
