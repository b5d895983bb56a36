# Two Picos and a two-port switch, each with the real driver talking SPI to a model of its Ethernet module.
# Add --vcd spi.vcd to see the SPI lines.
nodes:
  A: { type: host, board: pico, nic: enc28j60 }
  B: { type: host, board: pico, nic: w5500 }
  S: { type: switch, board: wifi, nic: w5500 }
links:
  - cable: [A, S.1] # Half duplex, since an ENC28J60 cannot negotiate.
  - cable: [S.2, B]
    rate: 100Mbps
traffic:
  - { from: A, to: B, ping: 3, at: 500ms }
expect:
  nodes.A.pings.answered: 3
  warnings.length: 0
