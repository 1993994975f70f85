import { defineConfig } from 'vite';

// Both hosts serve one flat folder under a content security policy that allows nothing inline.
export default defineConfig({
  base: './',
  build: {
    outDir: '../dist/renderer',
    emptyOutDir: true,
    assetsDir: '',
    assetsInlineLimit: 0,
    target: 'chrome130',
    chunkSizeWarningLimit: 1000,
    // React's "use client" means nothing here.
    rolldownOptions: { checks: { moduleLevelDirective: false } },
  },
});
