# For conda and Binder. It names no versions of its own: pip installs the same pins as ./run.
name: verhulst
channels:
  - conda-forge
dependencies:
  - python=3.12
  - pip
  - pip:
      - -c requirements.lock
      - -e .[lab,book,test]
