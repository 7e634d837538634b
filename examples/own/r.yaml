# Your detector beside two built-in ones, on clean and on noisy signals.
name: own-r

datasets:
  - synthetic                           # built in, so it needs no download
  # - mitdb                             # real recordings: add --fetch to the command
  # - {path: my-recordings}             # a folder of your own files

detectors:
  - pan-tompkins                        # `qrsbench list` shows the others
  - robust
  - name: mine
    command: [Rscript, main.R, "{input}", "{output}", "{fs}", "{threshold}"]
    input: text                         # one sample on each line
    params: {threshold: [0.3, 0.5]}     # each value gets a row in the results
    returns: {unit: seconds}            # for positions in the signal, write {index_base: 1}

noise:
  - {kind: white, snr_db: [18, 6]}      # a lower signal-to-noise ratio means more noise
