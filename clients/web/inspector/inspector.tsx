import type { Session } from '../state/session.js';

export function Inspector(_props: { session: Session }) {
  return null;
}
