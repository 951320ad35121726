import { useLayoutEffect, useState } from 'preact/hooks';
import { Session } from '../state/session.js';
import type { RunLocation } from '../worker/load-state.js';
import { addressAt, place } from './address.js';

/** Safari throws if the address changes more than 100 times in 30 s. */
const ADDRESS_INTERVAL_MS = 350;

/** Opens a run for the life of a component, and keeps its step and the address in agreement. */
export function useSession(runLocation: RunLocation): Session {
  const [session] = useState(() => new Session(runLocation, place.state.step));
  useLayoutEffect(() => {
    const { run, file } = place.state;
    let timer: ReturnType<typeof setTimeout> | undefined;
    let knownAddress = location.href;

    function writeAddress() {
      timer = undefined;
      // The user has gone elsewhere, and the news is still on its way.
      if (location.href !== knownAddress) return;
      knownAddress = addressAt(session.store.state.wantedStep);
      if (knownAddress !== location.href) history.replaceState(null, '', knownAddress);
    }
    const stopWriting = session.store.subscribe(() => {
      timer ??= setTimeout(writeAddress, ADDRESS_INTERVAL_MS);
    });
    const stopReading = place.subscribe(() => {
      if (place.state.run !== run || place.state.file !== file) return;
      knownAddress = location.href;
      session.goTo(place.state.step);
    });
    return () => {
      stopWriting();
      stopReading();
      clearTimeout(timer);
      session.close();
    };
  }, [session]);
  return session;
}
