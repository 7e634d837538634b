# What each part of `neural` contributes: the default, then one part taken away at a time, then all three.
name: neural-ablation
notes:
  - >
    hidden_layer=false predicts linearly, adapt_ms=0 keeps the trained weights, and matched=0 has no matched filter.
    With all three off, the error is only the difference from the sample 24 ms before.
  - With fit_share=0 the matched filter ignores the size of its templates, and noisy signal is judged as quiet signal is.
datasets:
  - {name: mitdb, leads: [0]}
  - {name: nstdb, leads: [0], noise: false}
detectors:
  - neural
  - neural[hidden_layer=false]
  - neural[adapt_ms=0]
  - neural[matched=0]
  - neural[fit_share=0]
  - neural[hidden_layer=false,adapt_ms=0,matched=0]
noise:
  - {kind: white, snr_db: [6]}
seed: 1
