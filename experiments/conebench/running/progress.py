"""A progress bar, which shows on a terminal alone and leaves no line behind."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.markup import escape
from rich.progress import MofNCompleteColumn, Progress


@contextmanager
def progress_bar(console: Console, name: str, done: int = 0) -> Iterator[Callable[[int], None]]:
    """Yield the function that counts one more step, of a total that it is given."""
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    bar = Progress(*columns, console=console, transient=True, refresh_per_second=2)
    bar.disable = not console.is_terminal
    with bar:
        task = bar.add_task(escape(name), total=None, completed=done)
        yield lambda total: bar.update(task, total=total, advance=1)
