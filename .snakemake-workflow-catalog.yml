usage:
  mandatory-flags:
    desc: Install the library first (see the README), and name your config. Without one, the synthetic demo runs; with one, nothing is taken from the demo's.
    flags: "--configfile my.yaml"
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
