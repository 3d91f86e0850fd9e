defaults:
  - schema
  - executor: local
  - _self_
  - solver: []
  - study: null
  - override hydra/job_logging: disabled

hydra:
  output_subdir: null
  run:
    dir: .
  sweep:
    dir: ${out}
    subdir: ${hydra.job.num}
  job:
    name: conebench
    chdir: false
