# Derived from lock.txt by `make envs`. Do not edit.
channels:
  - conda-forge
dependencies:
  - python==3.11.17
  - charset-normalizer==3.5.2
  - lazy-loader==0.6
  - narwhals==2.27.1
  - numpy==2.4.6
  - pandas==3.0.6
  - pip==26.2.1
  - pyarrow==25.0.0
  - python-calamine==0.6.1
  - rdata==1.1.0
  - requests==2.34.2
  - scipy==1.17.1
  - threadpoolctl==3.7.0
  - pip:
      - pyreadstat==1.3.8
