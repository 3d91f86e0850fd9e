"""From YAML files and overrides to a typed config, by Hydra."""
