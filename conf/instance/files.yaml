description: The MPS, QPS, LP, CBF, MAT, SDPA and FCLIB files in data_dir, with its optima.csv
generator: conebench.instances.files.from_file
discover: conebench.instances.files.discover
