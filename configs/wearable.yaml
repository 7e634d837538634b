# What a simpler device costs: a lower sampling rate, fewer bits, and packets that are lost on the way.
name: wearable
datasets:
  - {name: mitdb, leads: [0], lead_of: {114: 1}, gaps: fill}   # record 114 has its two leads the other way round
detectors:
  - pan-tompkins[preset=paper]
  - pan-tompkins
  - chen
  - wavelet
  - robust
noise:
  - {kind: rate, hz: [250, 125, 100, 62.5, 50]}
  - {kind: bits, bits: [10, 8, 6, 5, 4, 3]}
  - {kind: loss, share: [0.01, 0.02, 0.05, 0.1], packet_ms: 100}
