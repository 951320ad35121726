import type { Session } from '../state/session.js';

export function Charts(_props: { session: Session }) {
  return null;
}
