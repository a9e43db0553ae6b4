export default ({ stringifyPost }) => {
  const posts = Array.from({ length: 500 }, (_, i) => ({
    id: i + 1,
    title: i % 20 === 0 ? `On "post" ${i}` : `Post ${i}`,
    draft: i % 3 === 0,
    author: { name: `author ${i % 17}`, karma: i % 5 === 0 ? null : i * 3 },
    tags: ['news', 'code', 'travel'].slice(0, i % 4),
    summary: i % 2 === 0 ? undefined : `Part ${i} of a series`,
  }));
  return () => {
    let bytes = 0;
    // Measuring the bytes flattens the string, as sending it would.
    for (let i = 0; i < posts.length; i++) bytes += Buffer.byteLength(stringifyPost(posts[i]));
    return [bytes, stringifyPost(posts[20]), stringifyPost(posts[39])];
  };
};
