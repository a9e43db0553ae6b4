import specialize from 'babel-plugin-specialize/vite';

export default {
  plugins: [specialize({ onMissed: 'error' })],
  // The page shows the generated code.
  build: { minify: false },
};
