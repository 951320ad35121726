import { useLayoutEffect, useState } from 'preact/hooks';
import type { Extent } from './view.js';

/** An element's size in CSS pixels, and the device pixels in each. */
export function useScreen(element: { readonly current: Element | null }): {
  screen: Extent | null;
  ratio: number;
} {
  const [screen, setScreen] = useState<Extent | null>(null);
  const [ratio, setRatio] = useState(devicePixelRatio);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => {
      const { width, height } = contentRect;
      if (width > 0 && height > 0) setScreen({ width, height });
    });
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, [element]);
  useLayoutEffect(() => {
    const query = matchMedia(`(resolution: ${ratio}dppx)`);
    const update = () => setRatio(devicePixelRatio);
    query.addEventListener('change', update);
    return () => query.removeEventListener('change', update);
  }, [ratio]);
  return { screen, ratio };
}
