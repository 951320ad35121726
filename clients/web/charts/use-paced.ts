import { useEffect, useRef, useState } from 'preact/hooks';

/** Follows a value, changing at most once in an interval, and always ending on the latest. */
export function usePaced<Value>(value: Value, intervalMs: number): Value {
  const [paced, setPaced] = useState(value);
  const pace = useRef({ latest: value, changedAt: -Infinity }).current;
  pace.latest = value;
  const isBehind = value !== paced;
  useEffect(() => {
    if (!isBehind) return undefined;
    const catchUp = () => {
      pace.changedAt = performance.now();
      setPaced(pace.latest);
    };
    const timer = setTimeout(catchUp, Math.max(0, pace.changedAt + intervalMs - performance.now()));
    return () => clearTimeout(timer);
  }, [isBehind, paced]);
  return paced;
}
