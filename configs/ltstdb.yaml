# Every detector on the Long-Term ST Database: 86 records of a day each.
name: ltstdb
datasets:
  - {name: ltstdb, leads: [0]}
detectors: [pan-tompkins, chen, laguna-thakor, wavelet, neural, robust]
