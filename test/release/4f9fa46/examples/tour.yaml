# A collision, an ARP exchange and a switch that learns, in under a millisecond.
# A and B share a hub and start in the same instant; both ping C, which is behind the switch.
nodes:
  A: { type: host }
  B: { type: host }
  C: { type: host }
  H: { type: hub }
  S: { type: switch }
links:
  - { cable: [A, H], length: 50m }
  - { cable: [B, H], length: 50m }
  - { cable: [H, S.1], length: 50m }
  - { cable: [C, S.2] }
traffic:
  - { from: [A, B], to: C, ping: 1 }
expect:
  nodes.A.collisions: { min: 1 }
  nodes.A.arp.0.ip: 10.0.0.3
  nodes.S.portOf.C: 2
  traffic.0.delivered: 2
