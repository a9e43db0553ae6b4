import specialize from 'babel-plugin-specialize/vite';

export default {
  plugins: [specialize({ libraries: ['valibot'], onMissed: 'error' })],
  optimizeDeps: { exclude: ['valibot'] },
  // The page shows the generated code.
  build: { minify: false },
};
