# Every detector on the Noise Stress Test Database: mitdb's records 118 and 119 with electrode motion noise.
name: nstdb
datasets:
  - {name: nstdb, leads: [0]}
detectors:
  # As published
  - pan-tompkins[preset=paper]
  - chen[preset=paper]
  - laguna-thakor[preset=paper]
  - laguna-thakor[preset=paper-search-back]
  - wavelet[preset=paper]
  - neural[preset=paper]
  # Tuned
  - pan-tompkins
  - chen
  - laguna-thakor
  - wavelet
  - neural
  - robust
  - neural[preset=linear]
