# Derived from lock.txt by `make envs`. Do not edit.
channels:
  - conda-forge
dependencies:
  - python==3.11.17
  - formulaic==1.2.2
  - ipykernel==7.4.0
  - jupyter_client==8.10.0
  - lazy-loader==0.6
  - llvmlite==0.50.0
  - matplotlib-base==3.11.2
  - nbclient==0.11.0
  - nbformat==5.11.1
  - numba==0.68.0
  - numpy==2.4.6
  - pandas==3.0.6
  - platformdirs==4.13.0
  - pyarrow==25.0.0
  - python-igraph==1.0.0
  - scikit-learn==1.9.1
  - scipy==1.17.1
  - statsmodels==0.15.0
  - threadpoolctl==3.7.0
