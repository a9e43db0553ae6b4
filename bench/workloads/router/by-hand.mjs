export function findRoute(method, segments) {
  const { length } = segments;
  const get = method === 'GET';
  if (get && length === 0) return { name: 'home', params: {} };
  if ((get || method === 'POST') && length === 1 && segments[0] === 'users') return { name: 'users', params: {} };
  if ((get || method === 'PUT') && length === 2 && segments[0] === 'users') return { name: 'user', params: { id: segments[1] } };
  if (get && length === 4 && segments[0] === 'users' && segments[2] === 'posts') {
    return { name: 'post', params: { id: segments[1], slug: segments[3] } };
  }
  if (method === 'POST' && length === 2 && segments[0] === 'session' && segments[1] === 'new') return { name: 'login', params: {} };
  if (get && length >= 2 && segments[0] === 'static') return { name: 'asset', params: { rest: segments.slice(1) } };
  return null;
}
