# Throughput against load, as the textbooks work it out. A crowd of senders has one try for each frame, and a delay of
# a hundredth of a frame between any two. docs/sweeps.md has the command that compares ALOHA, CSMA and CSMA/CD on it.
duration: 20ms # 25 frame times, for a first look. A curve needs 2s
access: { attempts: 1, preamble: 0, gap: 0 }
nodes:
  h: { type: host, count: 100 }
  sink: { type: host }
links:
  - { name: channel, bus: [h, sink], delay: 8us }
traffic:
  - { from: h, to: sink, load: 1, size: 1000 }
