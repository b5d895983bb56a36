// The three networks of the ns-3 baseline, as scenarios. Each host sends to the next on its own bus or switch.
const SHAPES = {
  bus: { groups: 1, perGroup: 10, share: 0.05 },
  star: { groups: 1, perGroup: 16, share: 0.25 },
  tree: { groups: 40, perGroup: 25, share: 0.01 },
};

/** As long as ns-3's, which the tree's first flood needs. */
const QUEUES = { queue: 100, buffers: 400 };

export const shapes = Object.keys(SHAPES);

export function network(shape, frames) {
  const { groups, perGroup, share } = SHAPES[shape];
  const count = groups * perGroup;
  const period = 512e9 / (share * 1e7);
  const hosts = Array.from({ length: count }, (_, index) => `h${index + 1}`);
  const nodes = { h: { type: 'host', count } };
  const links = [];
  if (shape === 'bus') links.push({ bus: ['h'], length: '500m' });
  else {
    nodes.edge = { type: 'switch', count: groups, table: Math.max(256, count), ...QUEUES };
    hosts.forEach((host, index) => links.push({ cable: [host, `edge${Math.floor(index / perGroup) + 1}`] }));
  }
  if (groups > 1) {
    nodes.root = { type: 'switch', table: count, ...QUEUES };
    links.push({ cable: ['edge', 'root'] });
  }
  const traffic = hosts.map((from, index) => ({
    from,
    to: hosts[index - (index % perGroup) + ((index + 1) % perGroup)],
    send: Math.floor(frames / count),
    every: `${period}ns`,
    at: `${Math.round((period * index) / count)}ns`,
  }));
  return { nodes, links, traffic };
}
