import { z } from 'zod';
import { rateSchema, runParams, runStatusSchema } from '../schemas.js';
import type { RunStore } from '../store/run-store.js';
import { type App, REFUSALS } from './context.js';

/** The routes that change a stored run. */
export function addControlRoutes(app: App, store: RunStore): void {
  const schema = { params: runParams, response: { 200: runStatusSchema, ...REFUSALS } };

  app.post('/runs/:id/pause', { schema: { ...schema, summary: 'Pause a run' } }, ({ params }) =>
    store.pause(params.id),
  );

  app.post(
    '/runs/:id/resume',
    {
      schema: {
        ...schema,
        summary: 'Resume a run, or change its rate',
        body: z.strictObject({ rate: rateSchema.nullable().optional() }).nullish(),
      },
    },
    ({ params, body }) => store.resume(params.id, body?.rate),
  );

  app.post(
    '/runs/:id/cancel',
    { schema: { ...schema, summary: 'Stop a run for good, and keep its log' } },
    ({ params }) => store.cancel(params.id),
  );

  app.delete(
    '/runs/:id',
    { schema: { params: runParams, summary: 'Delete a run and its log' } },
    async ({ params }, reply) => {
      await store.remove(params.id);
      return reply.code(204).send();
    },
  );
}
