# A simulated board that you can ping from your own shell, on Linux. In two terminals:
#   etherling sim examples/real-world.yaml --realtime
#   sudo socat TUN:192.168.77.1/24,tun-type=tap,iff-no-pi,iff-up UDP-DATAGRAM:127.0.0.1:5555,bind=127.0.0.1:5556
# Then: ping 192.168.77.2
nodes:
  PC: { type: udp, listen: 5555, peer: 5556 }
  board: { type: host, ip: 192.168.77.2/24, board: pico }
links:
  - { cable: [PC, board] }
