// The names of the numbers in a DNS message.

type Names = Readonly<Partial<Record<number, string>>>;

const TYPES: Names = {
  1: 'A',
  2: 'NS',
  5: 'CNAME',
  6: 'SOA',
  12: 'PTR',
  13: 'HINFO',
  15: 'MX',
  16: 'TXT',
  28: 'AAAA',
  33: 'SRV',
  35: 'NAPTR',
  39: 'DNAME',
  41: 'OPT',
  43: 'DS',
  46: 'RRSIG',
  47: 'NSEC',
  48: 'DNSKEY',
  50: 'NSEC3',
  52: 'TLSA',
  64: 'SVCB',
  65: 'HTTPS',
  250: 'TSIG',
  251: 'IXFR',
  252: 'AXFR',
  255: 'ANY',
  257: 'CAA',
};
const OPCODES: Names = { 0: 'query', 1: 'inverse query', 2: 'status', 4: 'notify', 5: 'update' };
const RCODES: Names = { 0: 'NOERROR', 1: 'FORMERR', 2: 'SERVFAIL', 3: 'NXDOMAIN', 4: 'NOTIMP', 5: 'REFUSED' };

/** An unknown type is written as RFC 3597 does. */
export const typeName = (type: number): string => TYPES[type] ?? `TYPE${type}`;
export const opcodeName = (opcode: number): string => OPCODES[opcode] ?? `opcode ${opcode}`;
export const rcodeName = (rcode: number): string => RCODES[rcode] ?? `rcode ${rcode}`;
