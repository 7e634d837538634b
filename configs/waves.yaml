# Every delineator, on the patients that were set aside before `robust` learned to mark waves.
# First: pip install -r configs/peers/requirements.txt
name: waves
description: Our delineators beside those of three Python packages.
notes:
  - >
    The wave network of robust has not learned from these patients. Its flags are there because its beat networks learned
    from these ludb records and from five of these qtdb records, and because seven qtdb records are excerpts of mitdb. It
    did learn the habits of each database's markers from the other patients, which favours it. The three databases were
    marked by different habits, so compare the biases too.
  - >
    OpenECG's network was trained on ludb and qtdb, and we do not know on which records. It marks no peaks. The other
    packages run with their defaults, and we do not know which data they were tuned on.
  - >
    The cardiologists of qtdb placed one mark for both leads, and the delineators see lead 0 alone. robust's global
    marks come from both.
datasets:
  - {name: ludb, leads: [ii], records: ["*7"]}
  - {name: rdb-ii, records: ["*7"], optional: true}
  - name: qtdb
    leads: [0]
    records: [sel100, sel103, sel114, sel117, sel221, sel230, sel232, sel16265, sel40, sele0111, sele0203, sele0509]
detectors:
  # As published
  - laguna-thakor[preset=paper]
  - wavelet[preset=paper]
  # Tuned
  - laguna-thakor
  - wavelet
  - robust
  - {name: "robust[preset=default]", label: robust with global marks, leads: all, skip: [ludb, rdb-ii]}
  # The peers
  - {name: neurokit-prominence, label: NeuroKit2 prominence, python: peers/adapters.py:neurokit_waves}
  - {name: neurokit-dwt, label: NeuroKit2 dwt, python: peers/adapters.py:neurokit_waves, params: {method: dwt}}
  - {name: ecgdeli-waves, label: ecgdeli, python: peers/delineators.py:ecgdeli_waves}
  - {name: openecg-network, label: OpenECG network, python: peers/delineators.py:openecg_waves, trained_on: [ludb, qtdb]}
