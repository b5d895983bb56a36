# A laptop gets its address by DHCP, and pings a server that is two routers away.
nodes:
  laptop: { type: host, ip: dhcp }
  server: { type: host, ip: 172.16.0.9/24, gateway: 172.16.0.1 }
  home:
    type: router
    ports:
      1: { ip: 192.168.1.1/24, dhcp: { from: 192.168.1.100, to: 192.168.1.149, lease: 10min } }
      2: { ip: 10.9.0.1/30 }
    routes:
      - { to: default, via: 10.9.0.2 }
  office:
    type: router
    ports:
      1: { ip: 10.9.0.2/30 }
      2: { ip: 172.16.0.1/24 }
    routes:
      - { to: 192.168.1.0/24, via: 10.9.0.1 }
links:
  - cable: [laptop, home.1]
  - cable: [home.2, office.1]
  - cable: [office.2, server]
traffic:
  - { from: laptop, to: server, ping: 3, at: 1s }
expect:
  nodes.laptop.ip: 192.168.1.100
  nodes.laptop.pings.answered: 3
  traffic.0.hops.2.ttl: 62
