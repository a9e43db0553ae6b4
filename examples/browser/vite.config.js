import specialize from 'babel-plugin-specialize/vite';

export default { plugins: [specialize({ onMissed: 'error' })] };
