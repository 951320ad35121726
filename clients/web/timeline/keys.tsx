import { useLayoutEffect } from 'preact/hooks';

export interface Shortcut {
  /** As shown to the user. */
  readonly label: string;
  readonly does: string;
  /** By `KeyboardEvent.key` in lower case, after `shift+` where that matters. */
  readonly keys?: Readonly<Record<string, () => void>>;
}

/** Lists the shortcuts, and makes them work anywhere on the page. */
export function Keys({ shortcuts }: { shortcuts: readonly Shortcut[] }) {
  useLayoutEffect(() => {
    function onKeyDown(event: KeyboardEvent) {
      if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey || isTaken(event)) return;
      const key = event.key.toLowerCase();
      const find = (name: string) => shortcuts.find(({ keys }) => keys?.[name])?.keys?.[name];
      const action = (event.shiftKey && find(`shift+${key}`)) || find(key);
      if (!action) return;
      event.preventDefault();
      action();
    }
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  }, [shortcuts]);

  return (
    <details class="keys">
      <summary>Keys</summary>
      <dl class="card">
        {shortcuts.map(({ label, does }) => (
          <div key={label}>
            <dt>
              <kbd>{label}</kbd>
            </dt>
            <dd>{does}</dd>
          </div>
        ))}
      </dl>
    </details>
  );
}

/** Whether the focused control has its own use for a key. */
function isTaken({ target, key }: KeyboardEvent): boolean {
  if (!(target instanceof Element)) return false;
  if (target.matches('select, textarea, input:not(.scrubber)')) return true;
  return key === ' ' && target.matches('button, summary');
}
