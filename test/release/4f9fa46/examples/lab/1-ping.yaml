# Exercise 1: what one ping puts on the wire, and how long it takes.
nodes:
  A: { type: host, board: pico, ip: 10.0.0.1/8 }
  B: { type: host, board: pico, ip: 10.0.0.2/8 }
links:
  - { name: wire, bus: [A, B], phy: uart }
traffic:
  - { from: A, to: B, ping: 3, every: 2s }
expect:
  nodes.A.pings.answered: 3
  links.wire.frames: 8 # An ARP request and its reply, then two for each ping.
  links.wire.collided: 0
