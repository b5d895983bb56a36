# B sends to A while C sends to D. Neither signal reaches the other's receiver, so both could send all the time. But B
# and C hear each other, and carrier sense makes them take turns:
#   etherling sim examples/exposed-terminal.yaml                                utilization about 0.9 for both together
#   etherling sim examples/exposed-terminal.yaml --set links.0.radio.C=200m --set links.0.radio.D=280m    about 1.8
duration: 5s
nodes:
  A: { type: host }
  B: { type: host }
  C: { type: host }
  D: { type: host }
links:
  - { name: air, radio: { A: 0m, B: 80m, C: 160m, D: 240m }, range: 100m }
traffic:
  - { from: B, to: A, saturate: true, size: 1000 }
  - { from: C, to: D, saturate: true, size: 1000 }
expect:
  links.air.collided: 0
