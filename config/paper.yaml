# The case study and the simulation study of Panigrahi et al. (2023), with the paper's choices. See docs/paper.md.
seed: 1

paper: {}
# To start from raw MRI instead of the published imaging scores:
# paper: {scans: path/to/Pre-operative_TCGA_LGG_NIfTI_and_Segmentations}

imaging:
  phenotypes: resources/paper/published_phenotypes.tsv

genomics:
  expression: resources/paper/Human__TCGA_LGG__UNC__RNAseq__HiSeq_RNA__01_28_2016__BI__Gene__Firehose_RSEM_log2.cct.gz
  gene_sets:
    - resources/paper/h.all.v6.2.symbols.gmt
    - resources/paper/c2.cp.kegg.v6.2.symbols.gmt
    - resources/paper/c4.all.v6.2.symbols.gmt
    - resources/paper/c6.all.v6.2.symbols.gmt
  scale: log
  min_size: 1

clinical:
  table: resources/paper/Human__TCGA_LGG__MS__Clinical__Clinical__01_28_2016__BI__Clinical__Firehose.tsi
  subject: attrib_name

outcome:
  model: log_time
  time: overall_survival
  event: status
  time_unit: days

selection:
  # The paper does not report its penalties. These values give about its 369 candidates and, on average over
  # randomizations, its 15 selected pathways.
  imaging_penalty: 0.765
  outcome_penalty: 0.53
  randomization: isotropic
  sigma: sd

inference:
  prior: laplace
  levels: [0.5, 0.8, 0.95]

simulation:
  sample_sizes: [60, 180, 360, 720]
  outcome_penalty: 1.0
