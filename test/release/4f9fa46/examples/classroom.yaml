# A class of 20 Picos on one wire. Each pings the teacher's board once, and then says something to all now and then.
# The students' image is the same for all: etherling flash examples/classroom.yaml --node student1 --port PORT
nodes:
  teacher: { type: host, board: pico, ip: 10.0.0.100/8, arp: { size: 24 }, buffers: 8, queue: 8 }
  student: { type: host, board: pico, count: 19 }
links:
  - { name: wire, bus: [teacher, student], phy: uart }
traffic:
  - { from: student, to: teacher, ping: 1 }
  - { from: student, to: broadcast, load: 0.1, at: 1min, until: 2min }
expect:
  nodes.teacher.arp.length: 19
  traffic.0.delivered: { min: 18 }
  links.wire.collided: { min: 19 }
  warnings.length: 0
