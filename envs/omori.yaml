# A conda environment with omori's packages. Every rule uses it under `--sdm conda`.
channels: [conda-forge, nodefaults]
dependencies:
  - python=3.11
  - pip
  - pip:
      - "basemap-data>=2"
      - "defusedxml>=0.7"
      - "geopandas>=1"
      - "jinja2>=3.1"
      - "jsonschema>=4.18"
      - "matplotlib>=3.9"
      - "numba>=0.61"
      - "numpy>=2"
      - "obspy>=1.4"
      - "openpyxl>=3.1"
      - "pandas>=3.1"
      - "platformdirs>=4"
      - "pyarrow>=16"
      - "pycsep>=0.8"
      - "pyproj>=3.6"
      - "python-calamine>=0.4"
      - "pyyaml>=6"
      - "requests>=2.32"
      - "rich>=14"
      - "scipy>=1.13"
      - "shapely>=2.1"
      - "snakemake[reports]>=9.27"
      - "snakemake-executor-plugin-slurm>=2.8"
      - "tzdata"
