import { render } from 'preact';
import { Charts } from './charts/charts.js';
import { Inspector } from './inspector/inspector.js';
import { Picture } from './picture/picture.js';
import { Session } from './state/session.js';
import { useStore } from './state/store.js';

const address = new URLSearchParams(location.hash.slice(1));
const session = new Session(
  { kind: 'server', url: `${location.origin}/runs/${address.get('run')}` },
  address.has('step') ? Number(address.get('step')) : null,
);

function Page() {
  if (!useStore(session.store).load.facts) return null;
  return (
    <div style={{ display: 'grid', gridTemplateColumns: '1fr 420px', height: '95vh' }}>
      <Picture session={session} />
      <div>
        <Inspector session={session} />
        <Charts session={session} />
      </div>
    </div>
  );
}

render(<Page />, document.body);
