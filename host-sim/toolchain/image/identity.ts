// The addresses that a board works out as it starts: from its stored settings, the image, or its serial number.
import { Stored, Takes } from '../../../boards/settings-format.js';
import type { Plan } from '../../../firmware/core/assemble.js';
import type { HostSettings } from '../../../firmware/nodes/host.js';
import { DhcpClient, Hostname, MdnsResponder } from '../../../firmware/parts.js';
import { writtenAddresses } from '../../scenario/addresses.js';
import { isType } from '../../scenario/model.js';
import { Expression, valueSource } from '../bundle/plan-source.js';
import type { Target } from './target.js';

export const IDENTITY_IMPORTS = [
  `import { ipFrom, macFrom, seedFrom } from 'boards/identity.js';`,
  `import { labelOf, storedSettings } from 'boards/settings.js';`,
];

/** An expression for each of a host's settings. */
export type HostSources = Readonly<Record<'mac' | 'ip' | 'mask' | 'gateway', string>> & { readonly label?: string };

interface IdentityOptions {
  readonly inScenario?: boolean;
  readonly noSettings?: boolean;
}

export const STORED_HOSTNAME = `stored[${Stored.Hostname}]`;

export const serviceOf = ({ services }: Plan, make: unknown): Plan['services'][number] | undefined =>
  services.find((service) => service.make === make);

/** Which of the node's addresses the user left to the board's serial number. */
export function autoAddresses({ node, role }: Target): { mac: boolean; ip: boolean } {
  return {
    mac: node.ports.some((port) => !writtenAddresses(port).mac),
    ip: role === 'host' && isType(node, 'host') && !node.settings.ip,
  };
}

/** The statements that leave `serial`, and on a host `stored`. */
export function identitySource({ role }: Target, { noSettings }: IdentityOptions): string {
  return `const serial = seedFrom(getSerial()); ${role === 'host' && !noSettings ? 'const stored = storedSettings();' : ''}`;
}

/** As `Takes` has it; 0 for a node that is no host. */
export function settingsTaken({ role }: Target, plan: Plan): number {
  if (role !== 'host') return 0;
  return (
    Takes.Addresses | (serviceOf(plan, DhcpClient) ? Takes.Dhcp : 0) | (serviceOf(plan, MdnsResponder) ? Takes.Mdns : 0)
  );
}

/** In a scenario, the addresses that it hands out in order take the place of the serial number's. */
export function hostSources(target: Target, plan: Plan, { inScenario, noSettings }: IdentityOptions): HostSources {
  const { gateway, ports } = plan.node.settings as HostSettings;
  const auto = inScenario ? { mac: false, ip: false } : autoAddresses(target);
  const label = serviceOf(plan, Hostname)?.settings;
  const storedOr = (place: Stored, own: string | number): string =>
    noSettings ? `${own}` : `(stored[${place}] || ${own})`;
  const storedLabel = `(${STORED_HOSTNAME} ? labelOf(${STORED_HOSTNAME}) : ${valueSource(label)})`;
  return {
    mac: storedOr(Stored.Mac, auto.mac ? 'macFrom(serial, 0)' : valueSource(plan.ports[0].mac)),
    ip: storedOr(Stored.Ip, auto.ip ? 'ipFrom(serial)' : ports[0].ip),
    mask: storedOr(Stored.Mask, ports[0].mask),
    gateway: storedOr(Stored.Gateway, gateway),
    label: label && !noSettings ? storedLabel : undefined,
  };
}

/** What to write in place of parts of a host's plan. A fixed address goes to its DHCP client, if it has one. */
export function hostIdentity(plan: Plan, sources: HostSources): Map<unknown, string> {
  const settings = plan.node.settings as HostSettings;
  const [ip, mask, gateway] = [sources.ip, sources.mask, sources.gateway].map((source) => new Expression(source));
  const client = serviceOf(plan, DhcpClient)?.settings as object | undefined;
  const ports = client ? settings.ports : [{ ...settings.ports[0], ip, mask }];
  const others = new Map<unknown, string>([[plan.ports[0].mac, sources.mac]]);
  others.set(settings, valueSource({ ...settings, ports, gateway }, others));
  if (client) others.set(client, valueSource({ ...client, fixedIp: ip, fixedMask: mask }));
  if (sources.label) others.set(serviceOf(plan, Hostname)!.settings, sources.label);
  return others;
}

/** The same for any other node, whose MAC addresses may come from the serial number. */
export function relayIdentity({ node }: Target, inScenario: boolean | undefined): Map<unknown, string> {
  const others = new Map<unknown, string>();
  node.ports.forEach((port, index) => {
    // The ports of a switch share one array.
    if (!inScenario && !writtenAddresses(port).mac && !others.has(port.mac))
      others.set(port.mac, `macFrom(serial, ${index})`);
  });
  return others;
}
