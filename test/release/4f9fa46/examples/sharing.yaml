# Seven hosts offer one bus 60 % of what it can carry. Change one word to see how else they could share it:
#   etherling sim examples/sharing.yaml --set access.protocol=token
#   etherling sweep examples/sharing.yaml --vary access.protocol=aloha,slotted-aloha,csma,csma-cd,tdma,polling,token
duration: 500ms
access: { protocol: csma-cd }
nodes:
  h: { type: host, count: 8 }
links:
  - { name: bus, bus: [h], length: 500m }
traffic:
  - { from: [h2, h3, h4, h5, h6, h7, h8], to: h1, load: 0.6, size: 500 }
expect:
  traffic.0.delivered: { min: 100 }
