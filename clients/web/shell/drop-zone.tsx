import { useLayoutEffect, useState } from 'preact/hooks';
import { openFile } from './address.js';

/** Opens a file that is dropped anywhere on the page, except on a field that takes files itself. */
export function DropZone() {
  const [isOver, setOver] = useState(false);
  useLayoutEffect(() => {
    function onDrag(event: DragEvent) {
      const { dataTransfer, target, type } = event;
      const isField = target instanceof HTMLInputElement && target.type === 'file';
      const isOurs = !isField && !!dataTransfer?.types.includes('Files');
      setOver(isOurs && (type === 'dragover' || (type === 'dragleave' && event.relatedTarget !== null)));
      if (!isOurs) return;
      event.preventDefault();
      if (type === 'drop' && dataTransfer?.files.length) openFile(dataTransfer.files[0]);
    }
    const listening = new AbortController();
    for (const type of ['dragover', 'dragleave', 'drop'] as const)
      addEventListener(type, onDrag, { signal: listening.signal });
    return () => listening.abort();
  }, []);
  return isOver ? <div class="drop-hint">Drop a log to open it. It stays on this computer.</div> : null;
}
