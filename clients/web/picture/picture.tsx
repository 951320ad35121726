import type { Session } from '../state/session.js';

export function Picture(_props: { session: Session }) {
  return null;
}
