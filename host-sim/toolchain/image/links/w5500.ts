import { W5500 } from '../../../../firmware/parts.js';
import { spiModule } from './spi-module.js';

export const w5500 = spiModule({
  name: 'w5500',
  chip: 'W5500',
  labels: { sck: 'SCLK', miso: 'MISO', mosi: 'MOSI', cs: 'SCS', int: 'INT' },
  current: 130,
  driver: W5500,
  probes: ['W5500Probe', 'Enc28j60Probe'],
  notes: ['A W5500 takes 3.0 to 3.6 V. Give a module 5 V only at a pin marked 5V, which leads to its own regulator.'],
});
