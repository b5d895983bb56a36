# Two VLANs share a trunk. A broadcast stays in its own, so A1 reaches A2 and cannot reach B2.
nodes:
  A: { type: host, count: 2 }
  B: { type: host, count: 2 }
  S:
    type: switch
    count: 2
    ports:
      1: { vlan: 10 }
      2: { vlan: 20 }
      3: { trunk: [10, 20] }
links:
  - cable: [A, S.1]
  - cable: [B, S.2]
  - { name: trunk, cable: [S1.3, S2.3] }
traffic:
  - { from: A1, to: A2, ping: 1 }
  - { from: A1, to: B2, ping: 1 }
expect:
  traffic.0.delivered: 1
  traffic.1.delivered: 0
  nodes.B2.received: 0
