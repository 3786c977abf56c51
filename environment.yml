# The dependencies only. Then: pip install --no-deps -e .
name: elastic
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14
  - pip
  - bokeh>=3.9.2,<3.10
  - cachetools>=7.2,<9
  - casadi>=3.7,<3.9
  - contourpy>=1.3.3,<2
  - cyipopt>=1.7,<2
  - holoviews>=1.23.2,<1.24
  - ipopt>=3.14.11,<3.15
  - jupyter_bokeh>=4,<5
  - jupyterlab>=4.6,<5
  - jinja2>=3.1,<4
  - lark>=1.3.1,<2
  - latex2mathml>=3.77,<4
  - markdown-it-py>=4.2,<5
  - matplotlib-base>=3.10,<4
  - mdit-py-plugins>=0.6,<1
  - meshio>=5.3.5,<6
  - numpy>=2.4,<3
  - pandas>=3.0,<4
  - panel>=1.9.4,<1.10
  - param>=2.4,<3
  - psutil>=7.2,<8
  - pyscipopt>=6.2,<7
  - scikit-fem>=12.0.2,<13
  - scip>=10.0,<10.1  # pyscipopt 6.2 allows 10.1, but cannot load it
  - scipy>=1.17,<2
  - threadpoolctl>=3.6,<4
