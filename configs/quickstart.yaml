# Five published detectors and two tuned ones on synthetic ECGs, with hard rhythms and noise. Needs no data.
name: quickstart
description: Which hearts and which noises make a detector fail? The section "Notes" says what to look for.
notes:
  - >
    The records are synthetic. Some are ordinary, and some are hard on purpose: pacemaker spikes, giant T waves, an
    infant's heart rate, and a heart that stops for 30 seconds.
  - >
    Look at "By record". Most published detectors are perfect on most records, and their low scores come from a few hard
    ones. "Where the detectors make mistakes" shows what goes wrong there.
  - >
    The two detectors with ‡ were tuned on these very records, so their high scores prove little. For real evidence, run
    configs/mitdb.yaml and configs/held-out.yaml.
  - >
    Look at "Which gaps are real". A large lead in F1 can still be "within chance" if it comes from only a few patients.
  - >
    Compare the two kinds of noise. Chen 2003 suffers most from white noise, but drift hardly affects it. A test with only
    one kind of noise would give the wrong idea.
datasets:
  - name: synthetic
detectors:
  # As published
  - pan-tompkins[preset=paper]
  - chen[preset=paper]
  - laguna-thakor[preset=paper]
  - wavelet[preset=paper]
  - neural[preset=paper]
  # Tuned
  - pan-tompkins
  - robust
baseline: pan-tompkins[preset=paper]
noise:
  - {kind: white, snr_db: [18, 12, 6, 0]}
  - {kind: drift, snr_db: [0, -6, -12, -18]}
