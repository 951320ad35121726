import { type Draft, produce } from 'immer';
import { useLayoutEffect, useState } from 'preact/hooks';

/** Immutable state that components can watch. */
export class Store<State> {
  private readonly listeners = new Set<() => void>();

  constructor(public state: State) {}

  update(recipe: (draft: Draft<State>) => void): void {
    this.replace(produce(this.state, (draft) => void recipe(draft)));
  }

  replace(next: State): void {
    if (next === this.state) return;
    this.state = next;
    for (const listener of [...this.listeners]) listener();
  }

  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }
}

export function useStore<State>(store: Store<State>): State {
  const [, setSeen] = useState(store.state);
  useLayoutEffect(() => {
    setSeen(store.state);
    return store.subscribe(() => setSeen(store.state));
  }, [store]);
  return store.state;
}
