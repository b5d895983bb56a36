# A sensor with a name and a multicast group is moved to another VLAN, and a PC finds it again.
# Its cable is out for a second. It is refused its old lease, gets a new one, and announces its name and group anew.
duration: 30s
nodes:
  sensor: { type: host, ip: dhcp, hostname: sensor, groups: [239.1.2.3] }
  pc: { type: host, ip: 10.2.0.9/24, gateway: 10.2.0.1, vlan: 20 }
  router:
    type: router
    ports:
      1:
        vlans:
          10: { ip: 10.1.0.1/24, dhcp: { from: 10.1.0.100, to: 10.1.0.109 } }
          20: { ip: 10.2.0.1/24, dhcp: { from: 10.2.0.100, to: 10.2.0.109 } }
  switch: { type: switch, ports: { 1: { trunk: [10, 20] }, 2: { trunk: [20] }, 3: { vlan: 10 }, 4: { vlan: 20 } } }
  # It stands for the sensor's desk, which is patched first to one port and then to the other.
  desk: { type: switch }
links:
  - cable: [router.1, switch.1]
  - cable: [pc, switch.2]
  - { name: old, cable: [desk, switch.3] }
  - { name: new, cable: [desk, switch.4] }
  - { name: lead, cable: [sensor, desk] }
faults:
  - { link: new, state: down }
  - { at: 10s, link: lead, state: down }
  - { at: 10s, link: old, state: down }
  - { at: 10s, link: new, state: up }
  - { at: 11s, link: lead, state: up }
traffic:
  - { from: pc, to: 10.1.0.100, ping: 1, at: 8s }
  - { from: pc, to: sensor.local, ping: 2, at: 20s }
  - { from: pc, to: 239.1.2.3, ping: 1, at: 25s }
expect:
  traffic.0.delivered: 1
  nodes.sensor.ip: 10.2.0.100
  traffic.1.delivered: 2
  traffic.2.delivered: 1
  warnings.length: 0
