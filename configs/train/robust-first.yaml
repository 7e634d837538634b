# Makes the first network that `robust` embeds. Nothing here comes from mitdb, from nstdb's ECGs or from the em noise.
# The records that configs/held-out.yaml lists are left out too.
detector: robust
start_from: small-base-2
channels: 16
dilations: [1, 2, 4, 8, 16, 1]
datasets:
  - {name: ludb, leads: all}
  - name: qtdb
    leads: all
    records: [sel14046, sel14172, sel16265, sel16273, sel16483, sel16773, sel16795, sel17453, sel302, sel307,
              sele0104, sele0107, sele0111, sele0114, sele0121, sele0124, sele0129, sele0133, sele0166, sele0203,
              sele0211, sele0405, sele0409, sele0509, sele0603, sele0604, sele0607, sele0612]
  - name: svdb
    leads: all
    records: [804, 807, 820, 823, 829, 842, 848, 851, 857, 860, 866, 869, 875, 878, 884, 887, 893]
  - name: cudb
    leads: [0]
    records: [cu02, cu06, cu10, cu12, cu16, cu18, cu22, cu24, cu28, cu30, cu34]
  # Each entry is drawn equally often, so the paced and oddly shaped hearts have one of their own.
  - name: challenge-2014
    leads: [0]
    records: [1033, 1195, 1242, 1821, 1858, 1906, 1993, 2063, 2132, 2798, 42228]
  - name: challenge-2014
    leads: [0]
    records: [1028, 1036, 1069, 1284, 1376, 1683, 1742, 1804, 1807, 1900, 2174, 2203, 2279, 2296, 2370, 2397, 2556,
              2602, 2733, 3266, 41566, 42511]
automatic:
  - name: qtdb
    leads: all
    reference: pu0
    records: [sel30, sel31, sel32, sel34, sel36, sel38, sel40, sel42, sel44, sel46, sel48, sel50, sel52]
noise: [bw, ma]
steps: 7000
batch: 16
learning_rate: 0.002
seed: 4
