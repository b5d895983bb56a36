# A PC reaches two boards on the bench wire through a third, which is a switch with an Ethernet module.
nodes:
  red: { type: host, board: pico, ip: 192.168.5.21/24 }
  blue: { type: host, board: pico, ip: 192.168.5.22/24 }
  bridge: { type: switch, board: pico, nic: w5500 }
  pc: { type: host, ip: 192.168.5.1/24 }
links:
  - { name: wire, bus: [red, blue, bridge.1], phy: uart }
  - cable: [bridge.2, pc]
traffic:
  - { from: pc, to: red, ping: 2, at: 1s, every: 2s }
  - { from: red, to: blue, ping: 2, at: 6s, every: 2s }
expect:
  nodes.pc.pings.answered: 2
  nodes.red.pings.answered: 2
  nodes.bridge.portOf.blue: 1
  nodes.bridge.filtered: 5 # What red and blue say to each other stays on the wire.
