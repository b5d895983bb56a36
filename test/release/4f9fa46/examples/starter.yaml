# Three hosts on a switch, with every part of a scenario explained. `etherling init` writes this one.
# Run it with:  etherling sim FILE        and see it with:  etherling sim FILE --html report.html

seed: 1 # one seed gives one run, to the byte

nodes:
  # A host gets a MAC address and an IP address unless it is given them.
  alice: { type: host, ip: 192.168.1.2/24 }
  bob: { type: host, ip: 192.168.1.3/24 }
  carol: { type: host, ip: 192.168.1.4/24 }
  # The other types are hub and router. "count: 10" would make ten of a node.
  switch: { type: switch, aging: 300s }

links:
  # "switch.1" is port 1, and a bare "switch" takes its lowest free port. Quantities need their unit.
  - { name: uplink, cable: [alice, switch.1], rate: 100Mbps, length: 25m }
  # Whoever is on a bus shares one wire, by CSMA/CD unless "access" says otherwise.
  - { name: coax, bus: [switch.2, bob, carol], length: 100m }

traffic:
  - { from: alice, to: bob, ping: 3, every: 100ms }
  # Raw frames, with no ARP. Bob and Carol start in the same instant, so they collide.
  - { from: [bob, carol], to: alice, send: 5, size: 512, at: 50ms }

faults:
  # One bit of the second ping is flipped, and the FCS catches it.
  - { at: 90ms, link: uplink, corrupt: 1 }

# Paths into the report that --json prints. If one does not hold, the exit status is 1.
expect:
  nodes.alice.pings.answered: 2
  nodes.switch.drops.badFcs: 1
  nodes.switch.portOf.carol: 2
  nodes.bob.collisions: { min: 1 }
  traffic.1.delivered: 10
