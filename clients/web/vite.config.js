import { defineConfig } from 'vite';

export default defineConfig({
  base: './',
  logLevel: 'warn',
  worker: { format: 'es' },
  build: { outDir: '../../dist/clients/web', emptyOutDir: true, target: 'es2023' },
});
