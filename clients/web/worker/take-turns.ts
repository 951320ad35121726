const TURN_MS = 12;

let turnEndsAt = 0;

/** Call this often in long work. Now and then it lets the page's other requests be served. */
export async function takeTurns(): Promise<void> {
  if (performance.now() < turnEndsAt) return;
  // A timer would add 4 ms to every turn.
  const { port1, port2 } = new MessageChannel();
  await new Promise((resolve) => {
    port1.onmessage = resolve;
    port2.postMessage(null);
  });
  port1.close();
  turnEndsAt = performance.now() + TURN_MS;
}
