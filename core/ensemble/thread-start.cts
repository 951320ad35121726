// Piscina loads its entry with `require`, and Node aborts if a thread is ended while that links an ES module.
export = async (input: never) => (await import('./thread-entry.js')).default(input);
