# Exercise 3: the console's `collide`. The frame is its cue, which every other board answers at once.
nodes:
  teacher: { type: host, board: pico }
  student: { type: host, board: pico, count: 4 }
links:
  - { name: wire, bus: [teacher, student], phy: uart }
traffic:
  - { from: teacher, frame: 'ffffffffffff 020000000001 88b6 03' }
expect:
  links.wire.collided: { min: 2 }
  nodes.student1.sent: 1
