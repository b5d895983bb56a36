import { simulate } from '../../../../host-sim/index.js';

export const ACKNOWLEDGED = ['aloha', 'slotted-aloha', 'csma', 'csma-ca'];
export const PARTITIONS = ['tdma', 'fdma', 'cdma'];
export const TURNS = ['polling', 'token'];
export const PROTOCOLS = [...ACKNOWLEDGED, 'maca', ...PARTITIONS, ...TURNS];

/** Hosts h1 to hN on one medium. */
export const hostsOn = (kind, count, access, rest = {}) => ({
  access: typeof access === 'string' ? { protocol: access } : access,
  nodes: { h: { type: 'host', count } },
  links: [{ [kind]: ['h'] }],
  ...rest,
});

export const logged = (scenario, options = {}) => simulate(scenario, { events: true, ...options });

export const total = (report, read) => Object.values(report.nodes).reduce((sum, node) => sum + read(node), 0);

/** Each transmission's sender and what it is, in order. */
export const transmissions = (report) =>
  report.events.filter(({ event }) => event === 'tx-start').map(({ node, control }) => `${node} ${control ?? 'data'}`);
