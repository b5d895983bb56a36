import { BROADCAST, arp, dhcp, ethernet, ip, isIp, readDhcp, station, u32, udp } from '../../support/frames.js';
import { rig } from '../../support/rig.js';

export const OWN = station(1);
export const SERVER = station(0x100);
const TYPES = { discover: 1, offer: 2, request: 3, decline: 4, ack: 5, nak: 6, release: 7, inform: 8 };

export const number = (text) => ip(text).readInt32BE();

export function server(pool = {}) {
  const s = rig({
    type: 'router',
    ports: {
      1: { ip: '10.0.0.1/24', mac: SERVER, dhcp: { from: '10.0.0.100', to: '10.0.0.102', lease: '60s', ...pool } },
    },
  });
  const deliver = (n, message) =>
    s.port[1].receive(
      ethernet(
        BROADCAST,
        station(n),
        0x0800,
        udp({ from: '0.0.0.0', to: '255.255.255.255', fromPort: 68, toPort: 67 }, message),
      ),
    );
  const ask = (n, type, { requested, chosen, id, ...fields } = {}) => {
    const options = { 53: [TYPES[type]], 50: requested && ip(requested), 54: chosen && ip(chosen), 61: id };
    deliver(n, dhcp({ op: 1, xid: n, chaddr: station(n), options, ...fields }));
    return s.port[1].take().filter(isIp).map(readDhcp)[0];
  };
  const join = (n) => ask(n, 'request', { requested: ask(n, 'discover').yiaddr, chosen: '10.0.0.1' }).yiaddr;
  return { ...s, deliver, ask, join };
}

export function client(settings = {}) {
  const c = rig({ type: 'host', mac: OWN, ip: 'dhcp', ...settings });
  const sent = () =>
    c.port[1]
      .take()
      .filter((frame) => isIp(frame) && frame.readUInt16BE(36) === 67)
      .map(readDhcp);
  const answer = (type, { xid }, options = {}, fields = {}) => {
    const terms = {
      53: [TYPES[type]],
      54: ip('10.0.0.1'),
      51: u32(1000),
      1: ip('255.255.0.0'),
      3: ip('10.0.0.254'),
      ...options,
    };
    const message = dhcp({ op: 2, xid, yiaddr: '10.0.0.100', chaddr: OWN, options: terms, ...fields });
    c.port[1].receive(
      ethernet(OWN, SERVER, 0x0800, udp({ from: '10.0.0.1', to: '10.0.0.100', fromPort: 67, toPort: 68 }, message)),
    );
  };
  /** It ends when the address has been checked and announced. */
  const bind = (options, fields) => {
    c.until(0);
    answer('offer', sent()[0]);
    answer('ack', sent()[0], options, fields);
    c.until(3);
    c.port[1].receive(arp({ op: 2, sha: SERVER, spa: '10.0.0.1', tha: OWN, tpa: '10.0.0.100' }));
  };
  return { ...c, sent, answer, bind };
}
