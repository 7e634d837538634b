# A program in another language.
name: own-command
detectors:
  - pan-tompkins
  - {name: mine, command: [node, detector.js]}
