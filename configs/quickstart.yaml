# Every detector on the built-in synthetic ECGs, with a small noise sweep. Needs no data.
name: quickstart
datasets:
  - name: synthetic
detectors: [pan-tompkins, chen, laguna-thakor, wavelet, neural, robust]
noise:
  - {kind: white, snr_db: [18, 12, 6, 0]}
  - {kind: drift, snr_db: [0, -6, -12, -18]}
