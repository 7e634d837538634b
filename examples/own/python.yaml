# A Python function beside two built-in detectors, with a grid and noise.
name: own-python
detectors:
  - pan-tompkins
  - robust
  - name: mine
    python: detector.py:detect
    params: {threshold: [0.3, 0.5]}
noise:
  - {kind: white, snr_db: [18, 6]}
