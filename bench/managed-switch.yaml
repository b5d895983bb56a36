# A two-port switch with VLANs and spanning tree, whose image bench/images.js measures.
nodes:
  S: { type: switch, board: pico, nic: enc28j60, stp: true, ports: { 1: { vlan: 10 }, 2: { trunk: [10, 20] } } }
  h: { type: host, count: 2 }
links:
  - cable: [S.1, h1]
  - cable: [S.2, h2]
