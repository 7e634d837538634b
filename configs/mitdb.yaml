# Every detector on the MIT-BIH Arrhythmia Database, as it is by default and as it was published.
name: mitdb
datasets:
  - {name: mitdb, leads: [0]}
detectors:
  - pan-tompkins
  - chen
  - laguna-thakor
  - wavelet
  - neural
  - robust
  - pan-tompkins[preset=paper]
  - chen[preset=paper]
  - laguna-thakor[preset=paper]
  - wavelet[preset=paper]
  - neural[preset=paper]
  - neural[preset=linear]
scoring: {window_ms: 150, start_s: 0}
