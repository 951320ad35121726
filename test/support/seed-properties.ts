import fc from 'fast-check';

// The same cases on every machine; SEEP_TEST_SEED explores others.
fc.configureGlobal({ seed: Number(process.env.SEEP_TEST_SEED ?? 1) });
