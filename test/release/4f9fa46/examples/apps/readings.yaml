# A board sends readings to a PC. In this folder:
#   etherling sim readings.yaml --app sensor=readings.js --app pc=listener.ts
#   etherling flash readings.yaml --node sensor --app readings.js --port /dev/ttyACM0
duration: 5.5s
nodes:
  sensor: { type: host, board: pico, nic: enc28j60, ip: 192.168.1.50/24 }
  pc: { type: host, ip: 192.168.1.1/24 }
links:
  - cable: [sensor, pc]
expect:
  warnings.length: 0
