"""`dataset=NAME`: a public set in the place of `data_dir`."""

from dataclasses import replace

from conebench.datasets.catalog import dataset
from conebench.errors import UsageError
from conebench.schema import Config
from conesolve.support import unknown_name


def with_dataset(config: Config) -> tuple[Config, dict[str, str]]:
    """Fetch what a study lacks of its set, and return its config with that folder as `data_dir`.

    Also return the reason for each large file that is left out.
    """
    if config.dataset is None:
        return config, {}
    if config.data_dir is not None:
        raise UsageError("dataset and data_dir both name the problems: set one of them to null")
    from conebench.datasets import cache  # Its imports would slow every other run.

    chosen = dataset(config.dataset)
    files = {file.name: file for file in chosen.files}
    picked = config.grid.get("file") or [config.params[k] for k in config.params if k == "file"]
    for name in picked:
        if not isinstance(name, str) or name not in files:
            raise UsageError(unknown_name("file", name, files))
    wanted = [files[name] for name in dict.fromkeys(picked)] or chosen.files
    folder, due = cache.folder_of(chosen), cache.lacking(chosen, wanted)
    # The large files alone are no reason to ask the source again at every run.
    if any(picked or file.size is not None or (folder / file.name).exists() for file in due):
        cache.fetch(chosen, wanted)
    cache.write_optima(chosen)
    absent = ", ".join(file.name for file in due if not (folder / file.name).exists())
    reason = f"4 MiB or more, and not in the cache; 'conebench fetch {chosen.name}' asks again"
    if picked and absent:
        raise UsageError(f"{absent}: {reason}")
    return replace(config, data_dir=str(folder)), {absent: reason} if absent else {}
