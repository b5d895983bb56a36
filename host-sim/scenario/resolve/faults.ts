import { suggestion } from '../../util/suggest.js';
import { nanoseconds } from '../../util/units.js';
import type { Refuse } from '../check.js';
import type { Directory } from '../directory.js';
import { hasFirmware, isType, type FaultSpec, type LinkSpec, type NodeSpec } from '../model.js';
import { checkChipFault } from '../nics.js';
import { rateOf } from '../node-facts.js';
import type { FaultSettings } from '../schema/index.js';
import type { Path } from '../source.js';

const EFFECTS = { link: ['state', 'drop', 'corrupt'], node: ['state', 'stall', 'chip', 'port'] };

export function resolveFaults(
  written: readonly FaultSettings[],
  directory: Directory,
  linksByName: ReadonlyMap<string, LinkSpec[]>,
  refuse: Refuse,
): FaultSpec[] {
  return written.map((settings, index) => {
    const path = ['faults', index];
    const { link, node, at } = settings;
    if ((link === undefined) === (node === undefined)) refuse(path, 'a fault has either "link" or "node"');
    const target = link === undefined ? 'node' : 'link';
    const effects = Object.keys(settings).filter((key) => key !== 'at' && key !== target);
    const foreign = effects.find((key) => !EFFECTS[target].includes(key));
    if (foreign !== undefined || effects.length === 0) {
      refuse(foreign ? [...path, foreign] : path, `a fault of a ${target} takes ${EFFECTS[target].join(' or ')}`);
    }
    const links = link === undefined ? [] : findLinks(link, linksByName, [...path, 'link'], refuse);
    const nodes = node === undefined ? [] : directory.get(node, [...path, 'node']);
    for (const each of links) checkLinkFault(settings, each, path, refuse);
    for (const each of nodes) checkNodeFault(settings, each, path, refuse);
    for (const each of nodes) checkChipFault(settings, each, path, refuse);
    const rate = links.length > 0 ? links[0].rate : rateOf(nodes[0]);
    return { path, at: at ? nanoseconds(at, rate) : 0, settings, links, nodes };
  });
}

function findLinks(name: string, byName: ReadonlyMap<string, LinkSpec[]>, path: Path, refuse: Refuse): LinkSpec[] {
  return (
    byName.get(name) ??
    [...byName].find(([known]) => known.toLowerCase() === name.toLowerCase())?.[1] ??
    refuse(path, `unknown link "${name}"${suggestion(name, [...byName.keys()])}`)
  );
}

function checkLinkFault({ state }: FaultSettings, link: LinkSpec, path: Path, refuse: Refuse): void {
  const states = link.medium.kind === 'bench' ? ['down', 'up', 'stuck-low', 'no-pull-up'] : ['down', 'up'];
  if (state && !states.includes(state)) {
    refuse([...path, 'state'], `${link.name} cannot be "${state}": it has the states ${states.join(', ')}`);
  }
}

function checkNodeFault({ state, stall }: FaultSettings, node: NodeSpec, path: Path, refuse: Refuse): void {
  if (state && state !== 'off' && state !== 'on') refuse([...path, 'state'], `a node is "off" or "on", not "${state}"`);
  if (isType(node, 'udp')) refuse([...path, 'node'], `${node.name} stands for a real program: fault its link instead`);
  if (stall && !hasFirmware(node)) refuse([...path, 'stall'], `${node.name} is a hub, and has no processor to stall`);
}
