$schema: "https://json-schema.org/draft/2020-12/schema"
description: A radiosel study. Paths are relative to the working directory.
type: object
additionalProperties: false
properties:
  seed:
    description: Fixes the randomizations and the sampler. Choose it before you see results; trying several voids the intervals.
    type: integer
    minimum: 0
    default: 1

  cohort:
    description: >-
      Who is used. all: each stage takes everyone who has what it needs. separate: the same, but the outcome is analysed
      only in patients without imaging. complete (assumed if absent; the paper's): only those who have everything.
    enum: [all, separate, complete]

  imaging:
    description: Scans, or a feature table. Leave the section out for the direct model.
    type: object
    additionalProperties: false
    properties:
      samples:
        description: The sample sheet, with the columns subject, one per sequence, and mask.
        type: string
      phenotypes:
        description: Instead of samples, a feature table, or several, which are joined by subject. Wildcards and folders serve too.
        anyOf: [{type: string}, {type: array, minItems: 1, items: {type: string}}]
      columns:
        description: Which columns of the feature table to take; * and ? are wildcards. By default, all that are measurements.
        type: array
        minItems: 1
        items: {type: string}
        examples: [["original_*"]]
      ignore_columns:
        description: Which columns of the feature table to leave out; * and ? are wildcards.
        type: array
        items: {type: string}
        examples: [[Date]]
      sequences:
        description: The sheet's image columns. White matter is the last peak in T1 images, the largest in T2 and FLAIR.
        type: array
        minItems: 1
        default: [{name: T1, peak: last}, {name: T1Gd, peak: last}, {name: T2, peak: largest}, {name: FLAIR, peak: largest}]
        items:
          type: object
          additionalProperties: false
          required: [name]
          properties:
            name: {type: string, minLength: 1}
            peak: {enum: [last, largest]}
      regions:
        description: Tumour regions and the mask labels that make each.
        type: array
        minItems: 1
        default: [{name: NC, labels: [1]}, {name: ED, labels: [2]}, {name: ET, labels: [4]}]
        items:
          type: object
          additionalProperties: false
          required: [name, labels]
          properties:
            name: {type: string, minLength: 1}
            labels: {type: array, minItems: 1, items: {type: integer, minimum: 1}}
      ignore_labels:
        description: Mask labels that belong to no region. Any other unclaimed label stops the run.
        type: array
        items: {type: integer}
        default: []
      normalization:
        description: white_stripe for skull-stripped brain MRI, or none.
        enum: [white_stripe, none]
        default: white_stripe
      volumes:
        description: Add the size of each region and of the tumour, and each region's share, to the phenotypes.
        type: boolean
        default: false
      register:
        description: Register each sequence rigidly to the one that the mask was drawn on.
        type: boolean
        default: false
      reference:
        description: With register, the sequence that the masks were drawn on. By default, the first on each mask's grid.
        type: string
        examples: [FLAIR]
      brain_extraction:
        description: deepbet removes the skull, except where a subject has a brain_mask. It needs radiosel[brain].
        enum: [none, deepbet]
        default: none
      bias_correction:
        description: n4 removes slow changes of brightness across each image, before it is normalized.
        enum: [none, n4]
        default: none
      resample_mask:
        description: Resample a mask that lies on another grid, by nearest neighbour, instead of stopping.
        type: boolean
        default: false
      tolerance_mm:
        description: How far two headers may place a corner apart and still count as one grid (at most half a voxel).
        type: number
        minimum: 0
        maximum: 0.5
        default: 0.05
      variance:
        description: The share of each sequence and region's variance that its phenotypes keep.
        type: number
        exclusiveMinimum: 0
        maximum: 1
        default: 0.99

  genomics:
    description: Expression and gene sets, or a table of pathway scores.
    type: object
    additionalProperties: false
    properties:
      expression:
        description: The expression table, a GEO series matrix, or the folder of a GDC download with its sample sheet.
        type: string
      gene_sets:
        description: GMT files, by name, by wildcard or as a folder. GMX, JSON and tables of sets and genes are read too.
        type: array
        minItems: 1
        items: {type: string}
      gene_map:
        description: >-
          Gives expression and gene sets the same names. HGNC's complete set (genenames.org, Downloads), a platform's
          or GENCODE's table, or any two columns.
        type: string
        examples: [hgnc_complete_set.txt]
      scores:
        description: Instead of expression and gene_sets, a table of pathway scores with subjects in rows.
        type: string
      scale:
        description: log (Gaussian kernel), counts (Poisson kernel), or linear (such as TPM; log2(x + 1) is taken).
        enum: [log, counts, linear]
        default: log
      min_size:
        description: Gene sets with fewer usable genes are left out.
        type: integer
        minimum: 1
        default: 5

  clinical:
    description: The table that holds the outcome and any covariates.
    type: object
    additionalProperties: false
    required: [table]
    properties:
      table:
        description: The clinical table or a GEO series matrix; or several, which are joined by subject.
        anyOf: [{type: string}, {type: array, minItems: 1, items: {type: string}}]
      rename:
        description: New names for its columns, which the other keys, the report and the validation cohorts then use.
        type: object
        additionalProperties: {type: string, minLength: 1}
        examples: [{Age at Diagnosis: age}]
      subject:
        description: Its column of subject names.
        type: string
        default: subject
      covariates:
        description: Columns to adjust for in both stages and the posterior. They are never penalized.
        type: array
        uniqueItems: true
        items: {type: string}
        default: []
      describe:
        description: Columns to show in the table of patients, without adjusting for them.
        type: array
        uniqueItems: true
        items: {type: string}
        examples: [[sex, grade]]
      categorical:
        description: Those covariates whose numbers are category codes. Text is always categorical.
        type: array
        items: {type: string}
        default: []

  outcome:
    description: What the pathways should explain.
    type: object
    additionalProperties: false
    required: [model]
    properties:
      model:
        description: >-
          For censored survival, cox (hazard ratios) or restricted_mean (time gained). logistic for yes or no, continuous
          for any number, log_time as in the paper.
        enum: [cox, logistic, restricted_mean, log_time, continuous]
      time:
        description: The time column. Of several, the first with a value wins, but a death needs its own column's.
        type: array
        minItems: 1
        items: {type: string}
      start:
        description: Where the time columns hold dates, the column of the date from which the days are counted.
        type: string
        examples: [diagnosis_date]
      event:
        description: The column that says whether the time is an event or censored.
        type: string
      event_coding:
        description: The event column's values, where they are not 1 and 0 or words such as Dead and Alive.
        type: object
        additionalProperties: false
        required: [event, censored]
        properties:
          event: {type: array, items: {type: [string, number, boolean]}}
          censored: {type: array, items: {type: [string, number, boolean]}}
      horizon:
        description: For restricted_mean, a time in the column's units, or upper_quartile (of follow-up; the default).
        anyOf: [{enum: [upper_quartile]}, {type: number, exclusiveMinimum: 0}]
      time_unit:
        description: The unit of the time column (days, weeks, months or years). It labels the results, and converts a validation cohort's horizon.
        type: string
      column:
        description: For continuous and logistic, the outcome's column.
        type: string
      positive:
        description: For logistic, the values that mean yes. It may be left out for 0 and 1.
        type: array
        minItems: 1
        items: {type: [string, number, boolean]}

  validation:
    description: Validation cohorts with expression (or scores) and an outcome. A key that is left out is as in the study.
    type: array
    items:
      type: object
      additionalProperties: false
      required: [name, genomics, clinical]
      properties:
        name:
          description: Its folder under results/validation. Letters, digits, dots, hyphens and underscores.
          type: string
          pattern: "^[A-Za-z0-9][A-Za-z0-9._-]*$"
        genomics: {description: "As the study's section, with its own expression or scores.", type: object}
        clinical: {description: "As the study's section, with its own table.", type: object}
        outcome: {description: "As the study's section, for the same model.", type: object}

  selection:
    description: The two lassos.
    type: object
    additionalProperties: false
    default: {}
    properties:
      imaging_penalty:
        description: Stage one's penalty, as a multiple of what pure noise reaches. Lower gives more candidates.
        type: number
        exclusiveMinimum: 0
        default: 0.75
      outcome_penalty:
        description: Stage two's penalty, on the same scale. Lower selects more pathways.
        type: number
        exclusiveMinimum: 0
        default: 1.0
      multiplicity:
        description: >-
          How a pathway's penalty falls with the phenotypes that chose it. effective counts near-copies once; count
          (the paper's) counts each.
        enum: [effective, count]
        default: count
      penalty_seed:
        description: >-
          The penalties are found by simulation. This fixes that, so that they and the candidates are the same for every
          seed. If absent, the seed does.
        type: integer
        minimum: 0
        examples: [1]
      randomization:
        description: carving gives shorter intervals; isotropic is the paper's, and not for cox and logistic.
        enum: [carving, isotropic]
        default: carving
      randomization_scale:
        description: The size of the randomization, as a multiple of sigma. More leaves more information for the intervals.
        type: number
        exclusiveMinimum: 0
        default: 1.0
      sigma:
        description: The outcome's noise sd, as a number or an estimate. Not for cox and logistic.
        anyOf: [{enum: [scaled_lasso, refitted_lasso, sd, residual]}, {type: number, exclusiveMinimum: 0}]
        default: scaled_lasso
      always_include:
        description: Pathways, named in advance, that get an interval whether or not they are selected.
        type: array
        items: {type: string}
        default: []
      imaging_components:
        description: Leading imaging components to adjust for, where imaging is prognostic. Effects then hold them fixed.
        type: integer
        minimum: 0
        default: 0
      stability_draws:
        description: The number of further randomizations, which give the consensus and each candidate's frequency.
        type: integer
        minimum: 1
        default: 500
      permutations:
        description: Shuffles of the subjects that stage one's count is compared with. The evidence takes at least 999.
        type: integer
        minimum: 1
        default: 199

  inference:
    description: The posterior and its sampler.
    type: object
    additionalProperties: false
    default: {}
    properties:
      prior:
        description: On the effect per standard deviation; laplace and gaussian have the scale sigma (1 for a log ratio).
        enum: [laplace, gaussian, flat]
        default: laplace
      levels:
        description: The intervals' credible levels.
        type: array
        minItems: 1
        uniqueItems: true
        items: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
        default: [0.5, 0.8, 0.95]
      chains:
        description: Number of chains.
        type: integer
        minimum: 2
        default: 4
      draws:
        description: The number of posterior draws in each chain. Chains that have not mixed run on, to at most 16 times as many.
        type: integer
        minimum: 10
        default: 2000
      form:
        description: Two ways to the same posterior; direct is faster, reparameterized is the paper's Theorem 2.
        enum: [direct, reparameterized]
        default: direct

  simulation:
    description: The coverage study, which the target simulation runs.
    type: object
    additionalProperties: false
    default: {}
    properties:
      design:
        description: A table of scores to use as the design. By default the study's candidates, or a synthetic design.
        type: string
      scenarios:
        description: Any of paper, censored, confounded, imaging, cohorts, redundant, consensus, evidence, cox and logistic.
        type: array
        minItems: 1
        uniqueItems: true
        items: {enum: [paper, censored, confounded, imaging, cohorts, redundant, consensus, evidence, cox, logistic]}
        default: [paper]
      replicates:
        description: Replicates a cell.
        type: integer
        minimum: 2
        default: 300
      chunk_size:
        description: Replicates a job. It does not change the result.
        type: integer
        minimum: 1
        default: 25
      sample_sizes:
        description: For the paper scenario. The word study stands for the design's own number of rows.
        type: array
        minItems: 1
        items: {anyOf: [{enum: [study]}, {type: integer, minimum: 10}]}
        default: [study, 180, 360, 720]
      signals:
        description: Laplace scales of the true signals, in units of sigma on unit-norm columns.
        type: array
        minItems: 1
        uniqueItems: true
        items: {type: number, exclusiveMinimum: 0}
        default: [0.2, 1, 2, 4]
      randomizations:
        description: By default, the study's own.
        type: array
        minItems: 1
        uniqueItems: true
        items: {enum: [carving, isotropic]}
      sigmas:
        description: By default, known and the study's own estimate.
        type: array
        minItems: 1
        uniqueItems: true
        items: {enum: [known, scaled_lasso, refitted_lasso, sd, residual]}
      priors:
        description: By default, the study's own.
        type: array
        minItems: 1
        uniqueItems: true
        items: {enum: [laplace, gaussian, flat]}
      splits:
        description: Shares of the subjects that sample splitting gives to selection.
        type: array
        uniqueItems: true
        items: {type: number, minimum: 0.1, maximum: 0.9}
        default: [0.5, 0.6, 0.7, 0.8, 0.9]
      outcome_penalty:
        description: Stage two's penalty in the simulation. By default, the study's own.
        type: number
        exclusiveMinimum: 0
      level:
        description: The credible level whose coverage is measured.
        type: number
        exclusiveMinimum: 0
        exclusiveMaximum: 1
        default: 0.9

  demo:
    description: Generates the synthetic cohort in resources/demo from the seed.
    type: object
    additionalProperties: false
    properties:
      subjects:
        description: Number of synthetic subjects with scans.
        type: integer
        minimum: 5
        default: 60
      kind:
        description: realistic adds four times as many subjects without scans, and other hardships; simple (assumed if absent) does not.
        enum: [realistic, simple]

  paper:
    description: Downloads the paper's public inputs into resources/paper, and compares the results with its own.
    type: object
    additionalProperties: false
    properties:
      scans:
        description: The TCGA-LGG folder from The Cancer Imaging Archive, to start from raw MRI.
        type: string
      mirror:
        description: The address of a folder that holds the same files under the same names, to download from instead.
        type: string

  pathvars:
    description: Snakemake's own key, which moves the folders results and logs.
    type: object
