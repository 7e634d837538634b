# The errors of the wave marks as noise is added, on the patients of configs/waves.yaml.
name: waves-noise
datasets:
  - {name: ludb, leads: [ii], records: ["*7"]}
  - {name: rdb-ii, records: ["*7"], optional: true}
detectors:
  - laguna-thakor[preset=paper]
  - wavelet[preset=paper]
  - laguna-thakor
  - wavelet
  - robust
noise:
  - {kind: white, snr_db: [36, 30, 24, 18, 12, 6]}
  - {kind: em, snr_db: [36, 30, 24, 18, 12, 6]}
seed: 1
