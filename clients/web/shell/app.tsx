import { useMemo } from 'preact/hooks';
import { SeepClient } from '../../sdk/index.js';
import { Home } from '../runs/home.js';
import type { Connection } from '../runs/run-actions.js';
import { useStore } from '../state/store.js';
import { place, SERVER_URL } from './address.js';
import { DropZone } from './drop-zone.js';
import { MessagePage, TokenPage } from './frame.js';
import { RunPage } from './run-page.js';
import { needsToken, reasonOf, usePolled } from './use-request.js';
import './shell.css';

export function App() {
  const { run, file, token } = useStore(place);
  return (
    <>
      {file ? (
        <RunPage key={file} location={{ kind: 'file', file }} />
      ) : (
        <ServerPages key={token} run={run} token={token} />
      )}
      <DropZone />
    </>
  );
}

function ServerPages({ run, token }: { run: string | null; token: string | undefined }) {
  // The pages try again themselves, so that they can say what is wrong meanwhile.
  const client = useMemo(() => new SeepClient(SERVER_URL, { token, retry: { giveUpAfterMs: 0 } }), [token]);
  const { answer: info, error } = usePolled(() => client.info(), { repeat: false });
  if (needsToken(error)) return <TokenPage />;
  if (!info) {
    return error ? <MessagePage heading="Trying to reach the server…">{reasonOf(error)}</MessagePage> : null;
  }
  const connection: Connection = { client, canWrite: info.access === 'write', hasToken: !!token };
  if (run === null) return <Home connection={connection} />;
  const url = `${SERVER_URL}runs/${encodeURIComponent(run)}`;
  return <RunPage key={run} location={{ kind: 'server', url, token }} connection={connection} />;
}
