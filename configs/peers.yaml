# Ours beside sleepecg, NeuroKit2 and wfdb-python. First: pip install -r configs/peers/requirements.txt
name: peers
datasets:
  - {name: mitdb, leads: [0]}
  - {name: nstdb, leads: [0]}
  - {name: ludb, leads: [ii]}
detectors:
  - pan-tompkins
  - chen
  - laguna-thakor
  - wavelet
  - neural
  - robust
  - {name: sleepecg, python: peers/adapters.py:sleepecg_beats}
  - name: neurokit
    python: peers/adapters.py:neurokit_beats
    params: {method: [neurokit, khamis2016, emrich2023]}
  - {name: neurokit-prominence, python: peers/adapters.py:neurokit_waves}
  - {name: xqrs, python: peers/adapters.py:xqrs_beats}
