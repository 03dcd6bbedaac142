# The demo: a SYNTHETIC cohort, generated from the seed. For your own study, run `radiosel init DIR`.
seed: 1
cohort: all

demo:
  kind: realistic
  subjects: 60 # patients with scans; four times as many have no scans

imaging:
  samples: resources/demo/samples.tsv

genomics:
  expression: resources/demo/expression.tsv
  gene_sets: [resources/demo/gene_sets.gmt]

clinical:
  table: resources/demo/clinical.tsv
  covariates: [age]

outcome:
  model: cox
  time: os_days
  event: os_event
  time_unit: days

selection:
  multiplicity: effective

validation:
  - name: second
    genomics: {expression: resources/demo/other_expression.tsv}
    clinical: {table: resources/demo/other_clinical.tsv}
