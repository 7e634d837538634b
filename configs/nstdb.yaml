# Every detector on the Noise Stress Test Database: records 118 and 119 under electrode motion.
name: nstdb
datasets:
  - {name: nstdb, leads: [0]}
detectors:
  - pan-tompkins
  - chen
  - laguna-thakor
  - wavelet
  - neural
  - neural[preset=linear]
  - robust
