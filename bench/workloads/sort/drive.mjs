export default ({ byAge, byScore, byTeamThenId }) => {
  const players = Array.from({ length: 2000 }, (_, i) => ({
    id: (i * 7919) % 2003,
    age: 18 + ((i * i) % 47),
    score: ((i * 104729) % 9973) / 8,
    team: (i * 31) % 12,
  }));
  return () => {
    let hash = 0;
    for (const sort of [byAge, byScore, byTeamThenId]) {
      const sorted = sort(players.slice());
      for (let i = 0; i < sorted.length; i += 50) hash = (hash * 31 + sorted[i].id) | 0;
    }
    return hash;
  };
};
