import serveStatic from '@fastify/static';
import type { App } from './context.js';

// Everything comes from this server, and no text in a page can become a script.
const CONTENT_POLICY = [
  "default-src 'self'",
  "script-src 'self' 'wasm-unsafe-eval'",
  "img-src 'self' data: blob:",
  "style-src 'self' 'unsafe-inline'",
  "object-src 'none'",
  "base-uri 'none'",
  "frame-ancestors 'none'",
].join('; ');

/** Serves the built viewer. It holds no data, so it needs no token. */
export async function addViewerRoutes(app: App, folder: string): Promise<void> {
  // A run's URL, opened in a browser, leads to its picture.
  app.addHook('onRequest', async ({ headers, routeOptions, params, query }, reply) => {
    if (routeOptions.url !== '/runs/:id' || headers['sec-fetch-dest'] !== 'document') return undefined;
    const { token } = query as { token?: string };
    const address = new URLSearchParams({ run: (params as { id: string }).id, ...(token && { token }) });
    return reply.redirect(`../#${address}`);
  });
  await app.register(async (files) => {
    files.addHook(
      'onRequest',
      async (_request, reply) => void reply.header('content-security-policy', CONTENT_POLICY),
    );
    await files.register(serveStatic, { root: folder, schemaHide: true });
  });
}
