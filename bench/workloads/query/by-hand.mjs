export function findLeads(documents) {
  const found = [];
  for (const document of documents) {
    const age = document?.age;
    if (!(age >= 25 && age < 60)) continue;
    const country = document.address?.country;
    if (country !== 'FR' && country !== 'JP' && country !== 'BR') continue;
    if (document.plan === 'trial' || (document.visits >= 20 && document.plan !== 'pro')) found.push(document);
  }
  return found;
}
export function findUnreachable(documents) {
  const found = [];
  for (const document of documents) {
    if (document?.email === undefined && document?.address?.verified !== true) found.push(document);
  }
  return found;
}
