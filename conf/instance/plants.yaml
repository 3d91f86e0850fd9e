description: Static output feedback for the plants in data_dir, one JSON file each
generator: conebench.instances.plants.output_feedback
discover: conebench.instances.plants.discover
problem: NonlinearSDP
