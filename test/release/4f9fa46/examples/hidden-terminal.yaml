# West and East both reach the access point, but not each other. Each senses a silent medium while the other sends, and
# their frames collide at the receiver. The access point's CTS is heard by both:
#   etherling sim examples/hidden-terminal.yaml                          utilization about 0.08
#   etherling sim examples/hidden-terminal.yaml --set access.rts=true    about 0.8
duration: 5s
nodes:
  West: { type: host }
  AP: { type: host }
  East: { type: host }
links:
  - { name: air, radio: { West: -90m, AP: 0m, East: 90m }, range: 120m }
traffic:
  - { from: [West, East], to: AP, saturate: true, size: 1000 }
