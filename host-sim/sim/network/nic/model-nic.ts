import { BOARDS } from '../../../../boards/profiles.js';
import type { SpiNic } from '../../../../firmware/drivers/spi-nic.js';
import { readPieceOf } from '../../../scenario/defaults.js';
import type { PortSpec } from '../../../scenario/model.js';
import { nicOf } from '../../../scenario/nics.js';
import type { HardwareMac } from '../hardware-mac.js';
import type { ModelNode } from '../model-node.js';
import { Module } from './module.js';
import { SpiMaster } from './spi-master.js';

/** Connects a chip to its link, and returns the SPI bus that its driver uses. */
export function connectNic(node: ModelNode, port: PortSpec, wire: HardwareMac): SpiMaster {
  const { board, native } = node.spec.settings;
  const module = node.modules.get(port.number) ?? addModule(node, port);
  const place = [...node.modules.keys()].indexOf(port.number);
  const hasInterrupt = !board || place < BOARDS[board].suggested.int.length;
  const { hertz, lines } = module;
  const piece = board && !native ? readPieceOf(BOARDS[board]) : undefined;
  return new SpiMaster(node.processor, { hertz, hasInterrupt, lines, piece }, (interrupt) =>
    module.powerOn(wire, interrupt),
  );
}

function addModule(node: ModelNode, port: PortSpec): Module {
  const module = new Module(node, port, nicOf(port)!);
  node.modules.set(port.number, module);
  // Sent frames are counted at the link, which knows which ones left whole, so the driver's count is taken out.
  node.startListeners.push(({ layers }) => {
    const driver = layers[node.spec.ports.indexOf(port)][0] as SpiNic;
    node.count((counters) => (counters.sent -= driver.sent));
  });
  return module;
}
