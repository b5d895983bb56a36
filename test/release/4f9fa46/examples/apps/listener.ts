// Stands in for the PC in readings.yaml.
import type { Net } from 'etherling';

declare const net: Net;

net.onUdp(5000, ({ from, data }) => net.log(`${from} says ${net.text(data).trim()}`));
