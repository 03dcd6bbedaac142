# For the rule extract_brain alone. Pins that radiosel.yaml has too are the same. brain.post-deploy.sh adds the library.
channels:
  - conda-forge # without `nodefaults`, which conda 26.7 asks a mirror for as if it were a channel
dependencies:
  - python=3.11
  - pip
  - pip:
      - "deepbet==1.0.2"
      - "torch==2.13.0"
      - "deflate==0.9.0"
      - "jsonschema==4.26.0"
      - "nibabel==5.5.0"
      - "numpy==2.4.6"
      - "pandas==2.3.3"
      - "pyyaml==6.0.5"
      - "scipy==1.17.1"
      - "simpleitk==2.5.8"
      - "snakemake==9.27.1"
      - "threadpoolctl==3.8.0"
