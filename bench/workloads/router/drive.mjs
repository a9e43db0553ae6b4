export default ({ findRoute }) => {
  const requests = Array.from({ length: 3000 }, (_, i) => {
    const paths = ['/', '/users', `/users/${i}`, `/users/${i}/posts/p${i % 9}`, '/session/new', `/static/img/${i}.png`, '/about'];
    return { method: ['GET', 'GET', 'POST', 'GET', 'PUT'][i % 5], segments: paths[i % 7].split('/').filter(Boolean) };
  });
  const matches = new Array(requests.length);
  return () => {
    for (let i = 0; i < requests.length; i++) matches[i] = findRoute(requests[i].method, requests[i].segments);
    return JSON.stringify(matches.slice(26, 39));
  };
};
