import type { HeaderReader } from './header-reader.js';

/** What MSTP adds behind the fields of RSTP (IEEE 802.1Q clause 14). */
export interface MstDescription {
  region: string;
  revision: number;
  /** The sender. MSTP puts the root of the region where RSTP has the sender, so a region looks like one bridge. */
  bridge: string;
  internalCost: number;
  remainingHops: number;
}

/** Bridges are `priority/address`, and times are seconds. */
export type BpduDescription =
  | { type: 'topology-change' }
  | {
      /** RSTP and MSTP share the type `rapid`, and differ in the version. */
      type: 'configuration' | 'rapid';
      protocol: 'STP' | 'RSTP' | 'MSTP';
      root: string;
      cost: number;
      bridge: string;
      port: number;
      topologyChange: boolean;
      topologyChangeAck: boolean;
      messageAge: number;
      maxAge: number;
      hello: number;
      forwardDelay: number;
      mst?: MstDescription;
    };

const enum BpduType {
  Configuration = 0,
  Rapid = 2,
  TopologyChange = 0x80,
}
const MSTP_VERSION = 3;

export function readBpdu(reader: HeaderReader): BpduDescription | null {
  const header = reader.take('bpdu');
  if (header?.protocol !== 0) return null;
  if (header.type === BpduType.TopologyChange) return { type: 'topology-change' };
  const isRapid = header.type === BpduType.Rapid;
  const body = (isRapid || header.type === BpduType.Configuration) && reader.take('bpduConfiguration');
  if (!body) return null;
  const isMultiple = isRapid && header.version >= MSTP_VERSION;
  const mst = isMultiple && readMst(reader);
  return {
    type: isRapid ? 'rapid' : 'configuration',
    protocol: isMultiple ? 'MSTP' : isRapid ? 'RSTP' : 'STP',
    root: `${body.rootPriority}/${body.rootMac}`,
    cost: body.cost,
    bridge: `${body.bridgePriority}/${body.bridgeMac}`,
    port: body.port,
    topologyChange: (body.flags & 0x01) !== 0,
    topologyChangeAck: (body.flags & 0x80) !== 0,
    messageAge: body.messageAge / 256,
    maxAge: body.maxAge / 256,
    hello: body.hello / 256,
    forwardDelay: body.forwardDelay / 256,
    ...(mst && { mst }),
  };
}

function readMst(reader: HeaderReader): MstDescription | null {
  const header = reader.take('bpduMst');
  if (!header) return null;
  const { region, revision, senderPriority, senderMac, internalCost, remainingHops } = header;
  return { region, revision, bridge: `${senderPriority}/${senderMac}`, internalCost, remainingHops };
}
