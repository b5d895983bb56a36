# Two kilometres of coax make signals slow enough to watch with --html. B starts just before A's signal reaches it.
nodes:
  A: { type: host, draws: [0] }
  B: { type: host, draws: [1] }
  C: { type: host }
  D: { type: host }
  S: { type: switch }
links:
  - { name: coax, bus: { A: 0m, B: 1500m, S.1: 2000m } }
  - cable: [S.2, C]
  - cable: [S.3, D]
traffic:
  - { from: A, to: C, ping: 1 }
  - { from: B, to: D, send: 1, at: 6us }
expect:
  nodes.A.collisions: { min: 1 }
  nodes.A.pings.answered: 1
  nodes.D.received: { min: 1 }
