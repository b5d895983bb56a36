# Exercise 4: the wire is shorted to ground for five seconds while A pings.
nodes:
  A: { type: host, board: pico, ip: 10.0.0.1/8 }
  B: { type: host, board: pico, ip: 10.0.0.2/8 }
links:
  - { name: wire, bus: [A, B], phy: uart }
traffic:
  - { from: A, to: B, ping: 1 }
  - { from: A, to: B, ping: 1, at: 3s, timeout: 1min }
faults:
  - { at: 2s, link: wire, state: stuck-low }
  - { at: 7s, link: wire, state: up }
expect:
  nodes.A.pings.answered: 2
  nodes.A.collisions: { min: 4 }
  traffic.1.lastAt: { min: 7s }
