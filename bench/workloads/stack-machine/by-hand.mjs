export function shipping(inputs) {
  if (inputs.total > 100) return 0;
  return Math.min(Math.max(inputs.weight * 1.2 + inputs.distance / 50, 4), 25);
}
export function risk(inputs) {
  const excess = inputs.total - 60;
  return (excess * excess) / (inputs.distance + 1);
}
