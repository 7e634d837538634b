# Every detector on the St Petersburg INCART Database (257 Hz), lead II.
name: incartdb
datasets:
  - {name: incartdb, leads: [II]}
detectors: [pan-tompkins, chen, laguna-thakor, wavelet, neural, robust]
