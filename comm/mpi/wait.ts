/** A nap lasts about 0.1 ms with the timer's slack, so after this long it adds at most a tenth to the wait. */
export const PATIENT_MILLISECONDS = 1;
/** Where ranks outnumber cores, the awaited rank may need this very core. This covers a message already on its way. */
export const CROWDED_MILLISECONDS = 0.02;
const NAP_MILLISECONDS = 0.02;
/** MPI moves a long message in pieces, one a poll, so polls come in bursts. */
const POLLS_IN_A_BURST = 32;

const neverChanged = new Int32Array(new SharedArrayBuffer(4));

export function sleep(milliseconds: number): void {
  Atomics.wait(neverChanged, 0, 0, milliseconds);
}

/** Polls until there is an answer: at full speed for `patience` milliseconds, and then with naps that free the core. */
export function waitFor<Answer>(poll: () => Answer | undefined | false, patience: number): Answer {
  for (let napsFrom: number | undefined; ; ) {
    for (let k = 0; k < POLLS_IN_A_BURST; k++) {
      const answer = poll();
      if (answer) return answer;
    }
    napsFrom ??= performance.now() + patience;
    if (performance.now() > napsFrom) sleep(NAP_MILLISECONDS);
  }
}
