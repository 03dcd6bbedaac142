# The demo: a SYNTHETIC cohort, generated from the seed. For your own study, run `radiosel init DIR`.
seed: 1

demo:
  subjects: 60

imaging:
  samples: resources/demo/samples.tsv

genomics:
  expression: resources/demo/expression.tsv
  gene_sets: [resources/demo/gene_sets.gmt]

clinical:
  table: resources/demo/clinical.tsv
  covariates: [age]

outcome:
  model: restricted_mean
  time: os_days
  event: os_event
  time_unit: days

selection:
  imaging_penalty: 1.25 # with only 60 pathways, the default would let nearly all through
