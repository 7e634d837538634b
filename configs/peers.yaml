# Our delineators beside NeuroKit2's. First: pip install -r configs/peers/requirements.txt
# For beats, see field.yaml. For more delineators and databases, see waves.yaml.
name: peers
notes:
  - NeuroKit2 runs with its own defaults. Which data its authors tuned it on is not known, so it is not flagged.
datasets:
  - {name: ludb, leads: [ii]}
detectors:
  # As published
  - laguna-thakor[preset=paper]
  - wavelet[preset=paper]
  # Tuned
  - laguna-thakor
  - wavelet
  # The peer
  - {name: neurokit-prominence, label: NeuroKit2 prominence, python: peers/adapters.py:neurokit_waves}
