/** The clock of one life of a process. It stops for a while when that freezes, and for good when it dies. */
export class ProcessClock {
  alive = true;
  #time;
  #skew;
  #frozenUntil = 0;

  constructor(time, skew) {
    this.#time = time;
    this.#skew = skew;
  }

  now = () => this.#time.now() + this.#skew;

  soon = (callback) => void this.after(0, callback);

  after = (ms, callback) => {
    const time = this.#time;
    const fire = () => {
      if (!this.alive) return;
      if (time.now() < this.#frozenUntil) cancel = time.after(this.#frozenUntil - time.now(), fire);
      else callback();
    };
    let cancel = time.after(ms, fire);
    return () => cancel();
  };

  freeze(ms) {
    this.#frozenUntil = this.#time.now() + ms;
  }
}
