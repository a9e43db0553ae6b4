export default ({ shipping, risk }) => {
  const parcels = Array.from({ length: 4000 }, (_, i) => ({ total: 5.5 + ((i * 37) % 120), weight: 0.25 + (i % 23), distance: (i * 13) % 700 }));
  return () => {
    let total = 0;
    for (let i = 0; i < parcels.length; i++) total += shipping(parcels[i]) + risk(parcels[i]);
    return total;
  };
};
