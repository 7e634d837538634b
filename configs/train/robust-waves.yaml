# Makes the wave network that `robust` embeds. It leaves out the patients of configs/waves.yaml, and all of mitdb.
detector: robust
marks: waves
channels: 48
dilations: [1, 2, 4, 8, 16, 32, 2, 1]
# Each entry is drawn equally often.
datasets:
  - {name: ludb, leads: all, records: ["*1", "*3", "*5", "*9"]}
  - {name: ludb, leads: all, records: ["*1", "*3", "*5", "*9"]}
  - {name: ludb, leads: [i, ii, avr, avf, v5], records: ["*1", "*3", "*5", "*9"]}
  - {name: rdb-ii, records: ["*1", "*3", "*5", "*9"]}
  - {name: rdb-ii, records: ["*1", "*3", "*5", "*9"]}
  - {name: rdb-ii, records: ["*1", "*3", "*5", "*9"]}
  - name: qtdb
    leads: all
    records: [sel14046, sel14172, sel16273, sel16483, sel16773, sel16795, sel17453, sel30, sel302, sel307, sel31,
              sel32, sel34, sel36, sel38, sel42, sel44, sel46, sel48, sel50, sel52, sele0104, sele0107, sele0114,
              sele0121, sele0124, sele0129, sele0133, sele0166, sele0211, sele0405, sele0409, sele0603, sele0604,
              sele0607, sele0612]
noise: [bw, ma]
steps: 20000
learning_rate: 0.003
