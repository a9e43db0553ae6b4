import { specialize } from 'babel-plugin-specialize/runtime';

function matchPath(pattern, segments) {
  const parts = pattern.split('/').filter((part) => part !== '');
  const open = parts[parts.length - 1] === '*';
  if (open ? segments.length < parts.length : segments.length !== parts.length) return null;
  if (!parts.every((part, i) => part === '*' || part.startsWith(':') || part === segments[i])) return null;
  const params = {};
  parts.forEach((part, i) => {
    if (part === '*') params.rest = segments.slice(i);
    else if (part.startsWith(':')) params[part.slice(1)] = segments[i];
  });
  return params;
}

function route(routes, method, segments) {
  for (const { name, path, methods = ['GET'] } of routes) {
    if (!methods.includes(method)) continue;
    const params = matchPath(path, segments);
    if (params) return { name, params };
  }
  return null;
}

export const findRoute = specialize(route, [
  { name: 'home', path: '/' },
  { name: 'users', path: '/users', methods: ['GET', 'POST'] },
  { name: 'user', path: '/users/:id', methods: ['GET', 'PUT'] },
  { name: 'post', path: '/users/:id/posts/:slug' },
  { name: 'login', path: '/session/new', methods: ['POST'] },
  { name: 'asset', path: '/static/*' },
]);
