# The textbook's collision: two hosts 900 m and four repeaters apart start together, and A wins the draw.
nodes:
  A: { type: host, draws: [0] }
  B: { type: host, draws: [1] }
  repeater: { type: hub, count: 4, delay: 20bit }
links:
  - { cable: [A, repeater1], length: 180m }
  - { cable: [repeater1, repeater2], length: 180m }
  - { cable: [repeater2, repeater3], length: 180m }
  - { cable: [repeater3, repeater4], length: 180m }
  - { cable: [repeater4, B], length: 180m }
traffic:
  - { from: A, to: B, send: 1, size: 117 } # 1,000 bits with the preamble
  - { from: B, to: A, send: 1, size: 117 }
expect:
  traffic.0.lastAt: 150.3us
