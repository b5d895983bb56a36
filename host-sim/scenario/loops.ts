import { DEFAULTS } from './defaults.js';
import { isType, type MediumSpec, type NetworkSpec, type NodeSpec, type PortSpec } from './model.js';
import { usesVlans, vlansOf } from './vlans.js';

type Vertex = NodeSpec | MediumSpec;

/**
 * The names of the switches around a loop that spanning tree does not guard, if there is one. A switch without it
 * relays no BPDU, so its neighbours cannot see a loop through it.
 */
export function findLoop({ nodes }: NetworkSpec): string[] | undefined {
  const switches = nodes.filter((node) => isType(node, 'switch'));
  const guardedFirst = switches.toSorted((a, b) => Number(!a.settings.stp) - Number(!b.settings.stp));
  const ports = guardedFirst.flatMap((node) => node.ports.filter((port) => port.link).map((port) => ({ node, port })));
  const aware = new Set(switches.filter(usesVlans));
  const carried = ports.map(({ node, port }) => (aware.has(node) ? new Set(vlansOf(node, port).all) : null));
  for (const vlan of new Set([DEFAULTS.vlan, ...carried.flatMap((vlans) => [...(vlans ?? [])])])) {
    const loop = firstLoop(ports.filter((_, index) => carried[index]?.has(vlan) ?? true));
    if (loop) return loop;
  }
  return undefined;
}

/** Union-find: adds the edges one by one. An edge between two vertices that are already connected closes a loop. */
function firstLoop(edges: readonly { node: NodeSpec<'switch'>; port: PortSpec }[]): string[] | undefined {
  const leaders = new Map<Vertex, Vertex>();
  const neighbours = new Map<Vertex, Vertex[]>();
  const leaderOf = (vertex: Vertex): Vertex => {
    let leader = vertex;
    for (let next = leaders.get(leader); next; next = leaders.get(leader)) leader = next;
    if (leader !== vertex) leaders.set(vertex, leader);
    return leader;
  };
  const join = (from: Vertex, to: Vertex): void => {
    const list = neighbours.get(from) ?? [];
    list.push(to);
    neighbours.set(from, list);
  };
  for (const { node, port } of edges) {
    const medium = port.link?.medium as MediumSpec;
    if (leaderOf(node) !== leaderOf(medium)) {
      leaders.set(leaderOf(medium), leaderOf(node));
      join(node, medium);
      join(medium, node);
    } else if (!node.settings.stp) return namesOnPath(node, medium, neighbours);
  }
  return undefined;
}

function namesOnPath(from: Vertex, to: Vertex, neighbours: ReadonlyMap<Vertex, Vertex[]>): string[] {
  const cameFrom = new Map<Vertex, Vertex | undefined>([[from, undefined]]);
  for (const vertex of cameFrom.keys()) {
    for (const next of neighbours.get(vertex) ?? []) if (!cameFrom.has(next)) cameFrom.set(next, vertex);
  }
  const names: string[] = [];
  for (let vertex: Vertex | undefined = to; vertex; vertex = cameFrom.get(vertex)) {
    if ('name' in vertex) names.push(vertex.name);
  }
  return names;
}

export function describeLoop(names: readonly string[]): string {
  return [...names, names[0]].join(' → ');
}
