# Three switches in a ring. Spanning tree blocks one port, and opens it when the way through the root is cut.
nodes:
  A: { type: host }
  B: { type: host }
  S: { type: switch, count: 3, stp: true }
links:
  - { name: top, cable: [S1.1, S2.1] }
  - { name: left, cable: [S1.2, S3.1] }
  - { name: spare, cable: [S2.2, S3.2] }
  - cable: [A, S2.3]
  - cable: [B, S3.3]
traffic:
  - { from: A, to: B, ping: 1, at: 31s } # after 15 s of listening and 15 s of learning
  - { from: A, to: B, ping: 1, at: 50s } # lost: the spare link is not open yet
  - { from: A, to: B, ping: 1, at: 71s }
faults:
  - { at: 40s, link: left, state: down }
expect:
  traffic.0.delivered: 1
  traffic.1.delivered: 0
  traffic.2.delivered: 1
  nodes.S3.stp.rootPort: 2
