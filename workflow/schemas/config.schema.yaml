$schema: "https://json-schema.org/draft/2020-12/schema"
description: The configuration of a radiosel study. Paths are relative to the study's folder.
type: object
additionalProperties: false
properties:
  seed:
    description: >-
      The random seed for the randomizations and the posterior sampler. Choose it before you see any results, because
      trying several seeds and reporting the best invalidates the intervals.
    type: integer
    minimum: 0
    default: 1

  cohort:
    description: >-
      Which patients are analysed. With all, the imaging analysis (stage one) and the outcome analysis (stage two) each
      use every patient who has the data that they need. With separate, the outcome analysis uses only the patients
      without imaging. With complete, which is the paper's choice and is assumed if the key is absent, both use only the
      patients with complete data.
    enum: [all, separate, complete]

  imaging:
    description: >-
      The imaging data, as scans or as a feature table. Leave this section out to analyse the outcome without imaging.
    type: object
    additionalProperties: false
    properties:
      samples:
        description: >-
          The sample sheet, which lists each patient's image files. It has the columns subject and mask, and a column
          for each sequence.
        type: string
      phenotypes:
        description: >-
          Instead of samples, one or several tables of imaging features, which are joined by patient ID. Wildcards and
          folders are allowed.
        anyOf: [{type: string}, {type: array, minItems: 1, items: {type: string}}]
      columns:
        description: >-
          The columns of the feature table to use as phenotypes; * and ? are wildcards. By default, all columns that are
          measurements are used.
        type: array
        minItems: 1
        items: {type: string}
        examples: [["original_*"]]
      ignore_columns:
        description: The columns of the feature table to leave out; * and ? are wildcards.
        type: array
        items: {type: string}
        examples: [[Date]]
      sequences:
        description: >-
          The image columns of the sample sheet. For white-stripe normalization, peak says which peak of the intensity
          histogram is white matter, the last in T1 images and the largest in T2 and FLAIR.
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
        description: The tumour regions, each with the mask labels that it consists of.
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
        description: >-
          Mask labels that belong to no region. A label that is listed neither here nor in regions is an error.
        type: array
        items: {type: integer}
        default: []
      normalization:
        description: How intensities are normalized. Use white_stripe for brain MRI, and none for any other images.
        enum: [white_stripe, none]
        default: white_stripe
      volumes:
        description: >-
          Whether to add phenotypes for the size of the tumour, the size of each region, and each region's share of the
          tumour.
        type: boolean
        default: false
      register:
        description: Whether to register each sequence rigidly to the sequence that the mask was drawn on.
        type: boolean
        default: false
      reference:
        description: >-
          With register, the sequence that the masks were drawn on. By default, it is the first sequence that shares the
          mask's voxel grid.
        type: string
        examples: [FLAIR]
      brain_extraction:
        description: >-
          With deepbet, the skull is removed from the images of patients who have no brain_mask. This needs
          radiosel[brain] to be installed.
        enum: [none, deepbet]
        default: none
      bias_correction:
        description: >-
          With n4, each image is corrected for intensity inhomogeneity (N4 bias field correction) before it is
          normalized.
        enum: [none, n4]
        default: none
      resample_mask:
        description: >-
          Whether a mask on a different voxel grid is resampled by nearest-neighbour interpolation. Otherwise, such a
          mask is an error.
        type: boolean
        default: false
      tolerance_mm:
        description: >-
          Two images count as being on the same voxel grid if their corners are at most this many millimetres apart, and
          at most half a voxel.
        type: number
        minimum: 0
        maximum: 0.5
        default: 0.05
      variance:
        description: >-
          For each sequence and region, the proportion of the variance between patients that the principal components
          kept as phenotypes must explain.
        type: number
        exclusiveMinimum: 0
        maximum: 1
        default: 0.99

  genomics:
    description: Gene expression and gene sets, or a table of pathway scores.
    type: object
    additionalProperties: false
    properties:
      expression:
        description: The expression table, a GEO series matrix, or the folder of a GDC download with its sample sheet.
        type: string
      gene_sets:
        description: >-
          The gene sets that define the pathways, as GMT files. Wildcards and folders are allowed. GMX files, JSON files
          and tables of sets and genes can be read too.
        type: array
        minItems: 1
        items: {type: string}
      gene_map:
        description: >-
          A table that translates gene names, so that the expression table and the gene sets use the same ones. It can
          be HGNC's complete set (genenames.org, Downloads), the annotation table of a platform or of GENCODE, or any
          table with two columns of names.
        type: string
        examples: [hgnc_complete_set.txt]
      scores:
        description: Instead of expression and gene_sets, a table of pathway scores with a row for each patient.
        type: string
      scale:
        description: >-
          The scale of the expression values. Use log for logarithms or z-scores, counts for read counts, and linear for
          values such as TPM, which are transformed to log2(x + 1). GSVA uses a Poisson kernel for counts, and otherwise
          a Gaussian kernel.
        enum: [log, counts, linear]
        default: log
      min_size:
        description: Gene sets with fewer usable genes than this are dropped.
        type: integer
        minimum: 1
        default: 5

  clinical:
    description: The clinical data, which contain the outcome and any covariates.
    type: object
    additionalProperties: false
    required: [table]
    properties:
      table:
        description: >-
          One or several clinical tables, which are joined by patient ID. A GEO series matrix can be used as a clinical
          table.
        anyOf: [{type: string}, {type: array, minItems: 1, items: {type: string}}]
      rename:
        description: >-
          New names for columns of the clinical table. The other keys, the report and the validation cohorts then use
          the new names.
        type: object
        additionalProperties: {type: string, minLength: 1}
        examples: [{Age at Diagnosis: age}]
      subject:
        description: The column that contains the patient IDs.
        type: string
        default: subject
      covariates:
        description: The columns to adjust for in both stages and in the posterior. They are never penalized.
        type: array
        uniqueItems: true
        items: {type: string}
        default: []
      describe:
        description: Columns to show in the table of patient characteristics, without adjusting for them.
        type: array
        uniqueItems: true
        items: {type: string}
        examples: [[sex, grade]]
      categorical:
        description: The covariates whose numbers are codes for categories. A column of text is always categorical.
        type: array
        items: {type: string}
        default: []

  outcome:
    description: The clinical outcome and its regression model.
    type: object
    additionalProperties: false
    required: [model]
    properties:
      model:
        description: >-
          For censored survival, use cox (hazard ratios) or restricted_mean (differences in restricted mean survival
          time). Use logistic for a binary outcome, and continuous for a numeric one. log_time is the paper's model,
          which ignores censoring.
        enum: [cox, logistic, restricted_mean, log_time, continuous]
      time:
        description: >-
          The column with the time to the event or to censoring. If you list several, each patient's time comes from the
          first that has a value. If one of them gives the time of the event, as days_to_death does, patients with an
          event need a value in that one.
        type: array
        minItems: 1
        items: {type: string}
      start:
        description: >-
          If the time columns contain dates, the column with the date on which follow-up starts. Times are then in days.
        type: string
        examples: [diagnosis_date]
      event:
        description: The column that says whether a patient had the event or was censored.
        type: string
      event_coding:
        description: >-
          Which values of the event column mean an event, and which mean censored. This is not needed for 1 and 0, or
          for words such as Dead and Alive.
        type: object
        additionalProperties: false
        required: [event, censored]
        properties:
          event: {type: array, items: {type: [string, number, boolean]}}
          censored: {type: array, items: {type: [string, number, boolean]}}
      horizon:
        description: >-
          For restricted_mean, the time up to which survival is averaged, in the unit of the time column. The default,
          upper_quartile, is the upper quartile of the follow-up times.
        anyOf: [{enum: [upper_quartile]}, {type: number, exclusiveMinimum: 0}]
      time_unit:
        description: >-
          The unit of the time column (days, weeks, months or years). It is used to label the results, and to convert
          the horizon for a validation cohort.
        type: string
      column:
        description: For continuous and logistic, the column that contains the outcome.
        type: string
      positive:
        description: >-
          For logistic, the values that mean a positive outcome. This is not needed if the values are 0 and 1.
        type: array
        minItems: 1
        items: {type: [string, number, boolean]}

  validation:
    description: >-
      Validation cohorts, each with expression (or pathway scores) and an outcome. A key that a cohort leaves out takes
      the study's value.
    type: array
    items:
      type: object
      additionalProperties: false
      required: [name, genomics, clinical]
      properties:
        name:
          description: >-
            The cohort's name, which is also its folder in results/validation. It may contain letters, digits, dots,
            hyphens and underscores.
          type: string
          pattern: "^[A-Za-z0-9][A-Za-z0-9._-]*$"
        genomics: {description: "Like the study's section, with the cohort's own expression or scores.", type: object}
        clinical: {description: "Like the study's section, with the cohort's own table.", type: object}
        outcome: {description: "Like the study's section. The model must be the same.", type: object}

  selection:
    description: >-
      The two lasso regressions. Stage one screens for pathways that are associated with imaging (the candidates), and
      stage two selects among the candidates for the outcome.
    type: object
    additionalProperties: false
    default: {}
    properties:
      imaging_penalty:
        description: >-
          The lasso penalty in stage one, as a multiple of the level that pure noise reaches. A lower value gives more
          candidates.
        type: number
        exclusiveMinimum: 0
        default: 0.75
      outcome_penalty:
        description: The lasso penalty in stage two, on the same scale. A lower value selects more pathways.
        type: number
        exclusiveMinimum: 0
        default: 1.0
      multiplicity:
        description: >-
          A candidate's penalty in stage two decreases with the number of phenotypes that selected it in stage one. With
          effective, highly correlated phenotypes count as about one. With count, the paper's choice, every phenotype
          counts.
        enum: [effective, count]
        default: count
      penalty_seed:
        description: >-
          The seed for the simulation that calibrates the penalties. Setting it makes the penalties and the candidates
          the same for every seed. If it is absent, seed is used.
        type: integer
        minimum: 0
        examples: [1]
      randomization:
        description: >-
          The kind of randomization in stage two. carving gives narrower intervals. isotropic is the paper's choice, and
          is not available for cox and logistic.
        enum: [carving, isotropic]
        default: carving
      randomization_scale:
        description: >-
          The standard deviation of the randomization, as a multiple of sigma. A larger value leaves more information
          for the intervals, and less for the selection.
        type: number
        exclusiveMinimum: 0
        default: 1.0
      sigma:
        description: >-
          The residual standard deviation of the outcome, as a number or as the name of an estimator. It does not apply
          to cox and logistic.
        anyOf: [{enum: [scaled_lasso, refitted_lasso, sd, residual]}, {type: number, exclusiveMinimum: 0}]
        default: scaled_lasso
      always_include:
        description: Pathways, specified in advance, that are always in the model and so always get an interval.
        type: array
        items: {type: string}
        default: []
      imaging_components:
        description: >-
          The number of leading principal components of the imaging phenotypes to adjust for, if imaging is prognostic
          by itself. The pathways' effects are then conditional on these components.
        type: integer
        minimum: 0
        default: 0
      stability_draws:
        description: >-
          The number of additional randomizations, which give the consensus over randomizations (multicarving) and each
          candidate's selection frequency.
        type: integer
        minimum: 1
        default: 500
      permutations:
        description: >-
          The number of permutations for the test of whether stage one finds more candidates than expected by chance.
          The tests of association with imaging use this number or 999, whichever is larger.
        type: integer
        minimum: 1
        default: 199

  inference:
    description: The selection-adjusted posterior distribution, and its MCMC sampler.
    type: object
    additionalProperties: false
    default: {}
    properties:
      prior:
        description: >-
          The prior for a pathway's effect per standard deviation of its score. The scale of laplace and gaussian is
          sigma, or 1 for a log hazard ratio or log odds ratio.
        enum: [laplace, gaussian, flat]
        default: laplace
      levels:
        description: The levels of the credible intervals.
        type: array
        minItems: 1
        uniqueItems: true
        items: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
        default: [0.5, 0.8, 0.95]
      chains:
        description: The number of MCMC chains.
        type: integer
        minimum: 2
        default: 4
      draws:
        description: >-
          The number of posterior draws in each chain. Chains that have not converged are extended, to at most 16 times
          this number.
        type: integer
        minimum: 10
        default: 2000
      form:
        description: >-
          How the posterior is computed. Both forms give the same posterior. direct is faster, and reparameterized
          follows the paper's Theorem 2.
        enum: [direct, reparameterized]
        default: direct

  simulation:
    description: The simulation study of interval coverage, which `radiosel run simulation` runs.
    type: object
    additionalProperties: false
    default: {}
    properties:
      design:
        description: >-
          A table of pathway scores to use as the design matrix. By default, the study's candidates are used, or a
          synthetic design if there is no study.
        type: string
      scenarios:
        description: >-
          The scenarios to simulate, from paper, censored, confounded, imaging, cohorts, redundant, consensus, evidence,
          cox and logistic.
        type: array
        minItems: 1
        uniqueItems: true
        items: {enum: [paper, censored, confounded, imaging, cohorts, redundant, consensus, evidence, cox, logistic]}
        default: [paper]
      replicates:
        description: The number of simulated data sets for each combination of settings.
        type: integer
        minimum: 2
        default: 300
      chunk_size:
        description: The number of replicates in each job. It does not change the results.
        type: integer
        minimum: 1
        default: 25
      sample_sizes:
        description: >-
          The sample sizes in the scenario paper. The word study stands for the number of rows in the design matrix.
        type: array
        minItems: 1
        items: {anyOf: [{enum: [study]}, {type: integer, minimum: 10}]}
        default: [study, 180, 360, 720]
      signals:
        description: >-
          The signal strengths. Each is the scale of the Laplace distribution of the true effects, in units of sigma,
          for columns scaled to unit norm.
        type: array
        minItems: 1
        uniqueItems: true
        items: {type: number, exclusiveMinimum: 0}
        default: [0.2, 1, 2, 4]
      randomizations:
        description: The kinds of randomization to compare. By default, only the study's own is used.
        type: array
        minItems: 1
        uniqueItems: true
        items: {enum: [carving, isotropic]}
      sigmas:
        description: >-
          The estimators of sigma to compare, where known is the true value. By default, known and the study's own
          estimator are used.
        type: array
        minItems: 1
        uniqueItems: true
        items: {enum: [known, scaled_lasso, refitted_lasso, sd, residual]}
      priors:
        description: The priors to compare. By default, only the study's own is used.
        type: array
        minItems: 1
        uniqueItems: true
        items: {enum: [laplace, gaussian, flat]}
      splits:
        description: For the comparison with sample splitting, the proportions of patients that are used for selection.
        type: array
        uniqueItems: true
        items: {type: number, minimum: 0.1, maximum: 0.9}
        default: [0.5, 0.6, 0.7, 0.8, 0.9]
      outcome_penalty:
        description: The lasso penalty in stage two of the simulation. By default, the study's own is used.
        type: number
        exclusiveMinimum: 0
      level:
        description: The credible level whose coverage is measured.
        type: number
        exclusiveMinimum: 0
        exclusiveMaximum: 1
        default: 0.9

  demo:
    description: Generates a synthetic cohort in resources/demo, from the seed.
    type: object
    additionalProperties: false
    properties:
      subjects:
        description: The number of synthetic patients with scans.
        type: integer
        minimum: 5
        default: 60
      kind:
        description: >-
          With realistic, the cohort also has four times as many patients without scans, and other complications of real
          data. With simple, which is assumed if the key is absent, it does not.
        enum: [realistic, simple]

  paper:
    description: >-
      Downloads the paper's public data into resources/paper, and compares the results with the published ones.
    type: object
    additionalProperties: false
    properties:
      scans:
        description: >-
          The folder of TCGA-LGG scans from The Cancer Imaging Archive, to start from the MRI scans instead of the
          published imaging scores.
        type: string
      mirror:
        description: The URL of a folder with the same files under the same names, to download from instead.
        type: string

  pathvars:
    description: Snakemake's own key for moving the folders results and logs.
    type: object
