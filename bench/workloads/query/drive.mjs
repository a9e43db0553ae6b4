export default ({ findLeads, findUnreachable }) => {
  const people = Array.from({ length: 3000 }, (_, i) => ({
    id: i,
    age: 16 + ((i * 7) % 61),
    plan: ['free', 'trial', 'pro'][i % 3],
    visits: (i * 11) % 40,
    email: i % 7 === 0 ? undefined : `user${i}@example.com`,
    address: i % 13 === 0 ? undefined : { country: ['FR', 'US', 'JP', 'BR', 'DE'][i % 5], verified: i % 4 === 0 },
  }));
  return () => {
    const leads = findLeads(people);
    const unreachable = findUnreachable(people);
    return [leads.length, leads[99].id, unreachable.length, unreachable[99].id];
  };
};
