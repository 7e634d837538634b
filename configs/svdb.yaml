# Every detector on the MIT-BIH Supraventricular Arrhythmia Database (128 Hz).
name: svdb
datasets:
  - {name: svdb, leads: [0]}
detectors: [pan-tompkins, chen, laguna-thakor, wavelet, neural, robust]
