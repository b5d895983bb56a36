# What goes wrong with Ethernet modules in the field, and the drivers getting over it.
nodes:
  board: { type: host, board: pico, nic: enc28j60 }
  pc: { type: host }
links:
  - cable: [board, pc]
traffic:
  - { from: pc, to: board, send: 20, size: 1518, at: 1s } # A burst while the board is busy: four frames fit.
  - { from: pc, to: board, ping: 4, at: 3s, every: 2s, timeout: 1500ms }
faults:
  - { at: 900ms, node: board, stall: 200ms }
  - { at: 4s, node: board, chip: reset } # As from a weak supply.
  - { at: 6s, node: board, chip: stuck-transmit } # Costs the answer to the third ping.
expect:
  nodes.board.drops.overflow: 16
  nodes.board.drops.sendFailed: 1
  nodes.pc.pings.answered: 3
  warnings.length: 0
