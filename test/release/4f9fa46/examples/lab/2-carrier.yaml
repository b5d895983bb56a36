# Exercise 2: B wants to send while A does, and waits. The wire is slow enough to watch.
nodes:
  A: { type: host, board: pico, ip: 10.0.0.1/8 }
  B: { type: host, board: pico, ip: 10.0.0.2/8 }
links:
  - { name: wire, bus: [A, B], phy: manchester }
traffic:
  - { from: A, to: broadcast, send: 1 }
  - { from: B, to: broadcast, send: 1, at: 3s }
expect:
  links.wire.collided: 0
  traffic.0.lastAt: { min: 10s, max: 11s }
  traffic.1.lastAt: { min: 20s, max: 23s }
