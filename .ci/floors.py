"""Print pip constraints that hold each requirement in pyproject.toml to its lowest version."""

import re
import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
extras = [project["optional-dependencies"][name] for name in sys.argv[1].split(",")]
for requirement in (each for group in (project["dependencies"], *extras) for each in group):
    floor = re.match(r"([\w.-]+)>=([\w.]+)", requirement)
    if floor is None:
        sys.exit(f"{requirement} declares no lowest version")
    sys.stdout.write(f"{floor[1]}=={floor[2]}\n")
