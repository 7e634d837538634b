# Makes the predictor that `neural` embeds. It learns from ludb and synthetic ECGs only.
detector: neural
channels: 8
datasets:
  - {name: ludb, leads: all}
steps: 4000
batch: 8
learning_rate: 0.01
seed: 1
