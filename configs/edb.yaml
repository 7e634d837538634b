# Every detector on the European ST-T Database.
name: edb
datasets:
  - {name: edb, leads: [0]}
detectors: [pan-tompkins, chen, laguna-thakor, wavelet, neural, robust]
