import { Enc28j60 } from '../../../../firmware/parts.js';
import { spiModule } from './spi-module.js';

export const enc28j60 = spiModule({
  name: 'enc28j60',
  chip: 'ENC28J60',
  labels: { sck: 'SCK', miso: 'SO (MISO)', mosi: 'SI (MOSI)', cs: 'CS', int: 'INT' },
  current: 180,
  driver: Enc28j60,
  probes: ['Enc28j60Probe', 'W5500Probe'],
  notes: [
    'An ENC28J60 takes 3.1 to 3.6 V. Give a module 5 V only at a pin marked 5V, which leads to its own regulator.',
  ],
});
