# Makes the second network that `robust` embeds. Nothing here comes from mitdb, from nstdb's ECGs or from the em noise.
detector: robust
channels: 32
dilations: [1, 2, 4, 8, 16, 2, 1]
datasets:
  - {name: ludb, leads: all}
  - name: qtdb
    leads: all
    records: [sel14046, sel14172, sel16265, sel16273, sel16483, sel16773, sel16795, sel17453, sel302, sel307,
              sele0104, sele0107, sele0111, sele0114, sele0121, sele0124, sele0129, sele0133, sele0166, sele0203,
              sele0211, sele0405, sele0409, sele0509, sele0603, sele0604, sele0607, sele0612]
automatic:
  - name: qtdb
    leads: all
    reference: pu0
    records: [sel30, sel31, sel32, sel34, sel36, sel38, sel40, sel42, sel44, sel46, sel48, sel50, sel52]
noise: [bw, ma]
steps: 60000
batch: 24
learning_rate: 0.004
seed: 1
