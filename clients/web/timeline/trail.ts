import type { Session } from '../state/session.js';

const GLIDE_MS = { least: 100, most: 1500 };
/** A glide outlasts the usual wait for more steps, so that a late lump causes no halt. */
const GLIDE_MARGIN = 1.5;

/** Live steps come in lumps. This glides `trailingStep` towards the newest. Returns a function that ends it. */
export function trailNewestStep({ store }: Session): () => void {
  let glide = { from: 0, to: store.state.load.steps, startedAt: performance.now(), duration: GLIDE_MS.most };
  let frame = 0;
  const show = (trailingStep: number | null) =>
    store.update((state) => Object.assign(state, { trailingStep }));

  function advance() {
    const { from, to, startedAt, duration } = glide;
    const share = Math.min(1, (performance.now() - startedAt) / duration);
    frame = share < 1 ? requestAnimationFrame(advance) : 0;
    show(Math.round(from + share * (to - from)));
  }

  function onChange() {
    const { load, trailingStep } = store.state;
    if (load.steps !== glide.to) {
      const startedAt = performance.now();
      const wait = GLIDE_MARGIN * (startedAt - glide.startedAt);
      const duration = Math.min(GLIDE_MS.most, Math.max(GLIDE_MS.least, (wait + glide.duration) / 2));
      glide = { from: trailingStep ?? load.steps, to: load.steps, startedAt, duration };
      if (trailingStep !== null) frame ||= requestAnimationFrame(advance);
    }
    // History is shown as soon as it comes.
    if (frame === 0) show(load.phase === 'live' ? load.steps : null);
  }

  const unsubscribe = store.subscribe(onChange);
  onChange();
  return () => {
    unsubscribe();
    cancelAnimationFrame(frame);
  };
}
